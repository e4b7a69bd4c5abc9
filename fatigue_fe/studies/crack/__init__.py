"""The life that is left to a cracked joint. `study.study_crack` is the way in.

The joint is first assessed without its crack, as `run` would. Then, in the order in which to read the modules:

1. `placing` finds the crack's kind and place. `intensity` solves the cracked joint at a few depths, and interpolates
   the stress intensity K between them. A solve gives each tip's K_I and K_II by the interaction integral, in the place
   of stresses. Its error is estimated from cubic against quartic elements.
2. `rates` turns K at the tips into their growth in one repeat of the case's load.
3. `shapes` and `several_tips` have a class for each kind of crack. They hand the rates to `fracture.growth.grow`,
   which integrates by the midpoint rule, in even steps of the stage, to about 0.03 %. The growth ends at the final
   depth or another limit. A crack that falls below the threshold stops, and its life is endless.
4. `fracture`, in this folder, ends the growth earlier, if the crack leaves the failure assessment diagram.
5. `assessor` lists the doubts about that life, with the help of `second_order`, `unfused_roots` and `slips`. A doubt
   is a `loaded.LoadedCrack` with other stresses, which is grown again.
6. `what_ifs` repeats steps 2 to 5 for the doubts that change the law, the joint or the load.
7. `tolerable` repeats all that for other depths, to find the deepest crack that has the required life.
8. `reserve` scales the load until the crack, as it was found, meets the line of the diagram.

These words are used throughout:

- A *tip* is an end of the crack in the section. A surface crack has one, a buried crack two, and a cruciform's roots
  four. A half ellipse is followed at two points, its deepest one and that at the surface.
- The *extents* are an array of how far each tip has run from its origin, in mm. Its *room* is the extent at which it
  would break out.
- A tip's *stage* is ln(a·L/(L - a)), for an extent a and a room L. K is smooth in that. The whole crack's stage is
  the sum over its tips.
- The *terms* say how K follows the load, as an array (tip, mode, term). The modes are opening and sliding, K_I and
  K_II. All terms but the last are a Chebyshev series over the span of the membrane stress, as in a `Response`. A
  straight line has two, and its slope is 2 × the second over the span; `LINEAR` is the span from 0 to 1 MPa. The last
  term is K per MPa of load.bending.
- A *doubt* is a warning that comes with the damage at its worst. To *weigh* it is to take that as the damage.
  Its `where` says whether it is warned of. Its damage is weighed even where it is not, since a slight doubt can tip a
  narrow pass. `no_life` is an infinite damage, and `bars_pass` fails a case even if it requires no life.
- The case's *margin* is the factor that divides a life of growth, such as its design factor.
- A life is counted in *repeats* of the load as the case gives it, until the result converts it to cycles or years.
"""
