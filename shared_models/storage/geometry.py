"""A stored food's shape and size, and how readily heat crosses it."""

SHAPE_NAMES = ("cylinder", "box", "slab", "sphere")


class Geometry:
    """A cylinder stands on a flat end. `size_m` is a diameter, a box's width or a slab's thickness.

    A place in it is (x, y, z) in metres from the centre of its bottom. `across` lists the
    directions from the centre line outward, each as (dimensions, reach in metres).
    """

    def __init__(
        self, shape: str, size_m: float, height_m: float | None, length_m: float | None
    ) -> None:
        self.shape = shape
        self.size_m = size_m
        self.height_m = height_m or size_m
        self.length_m = length_m or size_m
        self.on_tray = shape != "sphere"  # A sphere touches it at a point.
        self.across: list[tuple[int, float]] = {
            "cylinder": [(2, size_m / 2)],
            "box": [(1, size_m / 2), (1, self.length_m / 2)],
            "slab": [],
            "sphere": [(3, size_m / 2)],
        }[shape]

    def outward_m(self, place_m: tuple[float, float, float]) -> list[float]:
        """How far out a place lies in each direction of `across`."""
        x, y, z = place_m
        if self.shape == "box":
            return [abs(x), abs(y)]
        rise = 0.0 if self.on_tray else z - self.size_m / 2
        return [(x * x + y * y + rise * rise) ** 0.5 for _ in self.across]

    def __str__(self) -> str:
        sizes_m = [self.size_m] + [self.length_m] * (self.shape == "box")
        sizes_m += [self.height_m] * (self.shape in ("cylinder", "box"))
        return " x ".join([f"{size_m * 1e3:.4g}" for size_m in sizes_m]) + f" mm {self.shape}"


class Transfer:
    """All that conduction depends on: k/ρc, and h/k toward the air and toward the tray."""

    def __init__(
        self, diffusivity_m2_per_s: float, air_biot_per_m: float, tray_biot_per_m: float
    ) -> None:
        self.diffusivity_m2_per_s = diffusivity_m2_per_s
        self.air_biot_per_m = air_biot_per_m
        self.tray_biot_per_m = tray_biot_per_m
