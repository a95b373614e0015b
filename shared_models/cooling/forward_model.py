"""The forward model: an item cools from its oven profile.

The item is its oven profile carried on, less its response to two fluxes: the heat that the
room takes, and the heat that the oven no longer gives. The first depends on the surface
temperature, so the nodes are solved in turn. The loss may be any function of temperature.
"""

from shared_models.cooling.oven import Profile
from shared_models.cooling.response import FOURIERS, FluxResponse
from shared_models.cooling.surface import SurfaceLoss
from shared_models.numerics.vectors import dot, floats


class Cooling:
    """An item's temperatures at the nodes, worked out as far as `advance` has been asked.

    `resistance_m2_k_per_w` is R/k, which turns a flux into kelvin. `s_per_fourier` is R²/α, which
    only a surface that dries needs.
    """

    def __init__(
        self,
        response: FluxResponse,
        loss: SurfaceLoss,
        resistance_m2_k_per_w: float,
        profile: Profile,
        s_per_fourier: float = 0.0,
    ) -> None:
        self.s_per_fourier = s_per_fourier
        self.profile = profile
        self.surface_c: list[float] = floats()
        self.loss_k: list[float] = floats()
        self._response = response
        self._loss = loss
        self._resistance = resistance_m2_k_per_w
        self._heated_c: list[float] = floats()
        self._inward_k: list[float] = floats()
        self._fluxes_k: list[float] = floats()
        self._biots: list[float] = floats()

    def advance(self, nodes: int) -> None:
        """Solve up to this many nodes, each by one Newton step from the trend of the last two."""
        surface, fluxes, resistance = self.surface_c, self._fluxes_k, self._resistance
        done = len(surface)
        heated, inward = self.profile.heating(FOURIERS[done:nodes])
        self._heated_c += heated
        self._inward_k += inward
        for row, heated_c, inward_k in zip(self._response.surface[done:nodes], heated, inward):
            own = row[-1]
            unloaded_c = heated_c - dot(row, fluxes) - own * inward_k
            trend_k = 2 * self.loss_k[-1] - self.loss_k[-2] if len(surface) > 2 else 0.0
            guess_c = unloaded_c - own * trend_k
            flux, slope = self._loss.flux(guess_c, FOURIERS[len(surface)] * self.s_per_fourier)
            loss_k, biot = flux * resistance, slope * resistance
            step_k = own * (trend_k - loss_k) / (1 + own * biot)
            loss_k += biot * step_k
            surface.append(guess_c + step_k)
            fluxes.append(loss_k + inward_k)
            self.loss_k.append(loss_k)
            self._biots.append(biot)

    def core_c(self, node: int) -> float:
        if node >= len(self.surface_c):
            self.advance(node + 4)  # A few at once cost little more than one.
        heated_c = self.profile.heated_core_c(FOURIERS[node])
        return heated_c - dot(self._response.core(node), self._fluxes_k)

    def profile_change(self, other: Profile) -> tuple[list[float], list[float]]:
        """How `Profile.heating` differs for `other`, at the nodes solved so far."""
        heated, inward = other.heating(FOURIERS[: len(self.surface_c)])
        return (
            floats(new - old for new, old in zip(heated, self._heated_c)),
            floats(new - old for new, old in zip(inward, self._inward_k)),
        )

    def surface_change(self, other: Profile) -> list[float]:
        """How the surface would differ, to first order, had the item left with `other`."""
        changes: list[float] = []
        fluxes: list[float] = []
        heated, inward = self.profile_change(other)
        for row, biot, heated_k, inward_k in zip(
            self._response.surface, self._biots, heated, inward
        ):
            own = row[-1]
            change_k = (heated_k - dot(row, fluxes) - own * inward_k) / (1 + own * biot)
            changes.append(change_k)
            fluxes.append(biot * change_k + inward_k)
        return changes

    def influence(self, weights: list[float]) -> tuple[list[float], list[float]]:
        """How `dot(weights, surface_c)` moves with the heated surface, and with an added flux.

        This is the adjoint of `surface_change`: one pass gives the effect of every setting.
        """
        of_heated = [0.0] * len(weights)
        of_flux = [0.0] * len(weights)
        for node in range(len(weights) - 1, -1, -1):
            row, biot = self._response.surface[node], self._biots[node]
            weight = (weights[node] + biot * of_flux[node]) / (1 + biot * row[-1])
            of_heated[node] = weight
            of_flux[: node + 1] = [total - weight * w for total, w in zip(of_flux, row)]
        return floats(of_heated), floats(of_flux)
