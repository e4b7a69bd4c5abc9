"""The equations, as scikit-fem forms. `elasticity.py` is the fast way to the same matrices.

u is the displacement, or its next step, and v a virtual one. `w.moved` is ∇u so far, and `w.stress` is S.
"""

from skfem import BilinearForm, DiscreteField, LinearForm
from skfem.assembly.form.form import FormExtraParams
from skfem.helpers import ddot, div, eye, grad, mul, sym_grad, trace, transpose

from fatigue_fe.arrays import Floats


def hooke(strain: Floats, w: FormExtraParams) -> Floats:
    """Give the stress of a strain tensor by Hooke's law, with Lamé's constants `w.lam` and `w.mu`."""
    return 2 * w.mu * strain + w.lam * eye(trace(strain), 2)


def green_change(u: DiscreteField, w: FormExtraParams) -> Floats:
    """Give the change of Green's strain, δE = sym(Fᵀ ∇u), with F = I + ∇u so far."""
    turned = mul(transpose(w.moved), grad(u))
    return sym_grad(u) + (turned + transpose(turned)) / 2


@BilinearForm
def plane_strain(u: DiscreteField, v: DiscreteField, w: FormExtraParams) -> Floats:
    """Give the linear stiffness in plane strain, σ(u) : ε(v)."""
    return ddot(hooke(sym_grad(u), w), sym_grad(v))


@BilinearForm
def axisymmetric(u: DiscreteField, v: DiscreteField, w: FormExtraParams) -> Floats:
    """Give the linear stiffness of a tube, per length of its girth at y = 0.

    The axis lies `w.radius` below y = 0.
    """
    r = w.x[1] + w.radius
    hoop_u, hoop_v = u[1] / r, v[1] / r
    volumes = (div(u) + hoop_u) * (div(v) + hoop_v)
    return (2 * w.mu * (ddot(sym_grad(u), sym_grad(v)) + hoop_u * hoop_v) + w.lam * volumes) * r / w.radius


@BilinearForm
def straightened(u: DiscreteField, v: DiscreteField, w: FormExtraParams) -> Floats:
    """Give the tangent of `internal_work`: St Venant-Kirchhoff's material, and the stiffening by the stress."""
    return ddot(hooke(green_change(u, w), w), green_change(v, w)) + ddot(mul(grad(u), w.stress), grad(v))


@LinearForm
def internal_work(v: DiscreteField, w: FormExtraParams) -> Floats:
    """Give the virtual work of the stress in the deformed shape, S : δE."""
    return ddot(w.stress, green_change(v, w))
