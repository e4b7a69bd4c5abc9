"""From the solver's response and the case's load, to the fatigue damage at each place that is judged.

Read the modules in this order:

1. `conditions` and `peaks` turn one loading condition into cycles of nominal stress, and find its highest load.
2. `service` gathers the conditions as a `ServiceLoad`, and turns a Miner's sum into a life.
3. `details` pairs each stress that the solver read with the S-N curve that judges it.
4. `miner` sums the damage of one such pair.
5. `lives` does that for all of them. Its `compute_lives` is the way in.

These words are used throughout:

- A *site* is a place in the joint, such as a toe or a root. A *reading* is one stress that the solver read there.
- The *response* says how each reading follows the *nominal* stress, which is that in the plate far from the weld.
- A *variant* is one row of a sweep. A single case is one variant. Every array has the variants on its first axis,
  and a number in the case may be such an array. One that changes the count, such as load.mean, never is.
- The *load as given* is all the cycles that the case states, once. A life is so many *repeats* of that.
- A *doubt* is a warning that comes with the damage at its worst. The verdict weighs those, and the solver's error
  among them. Nothing here does: these sums are of the stresses as they were solved.
"""
