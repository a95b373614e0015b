"""From thermal frames to one result an item."""

import math
from array import array
from typing import NamedTuple

from edge.cooling.correcting.flat_field import MAX_SIDE
from edge.cooling.correcting.pictures import FrameCorrector, Picture
from edge.cooling.item import PRODUCT_CHANGED, Item
from edge.cooling.judging.described import DescribedJudge
from edge.cooling.judging.taught import TaughtJudge
from edge.cooling.live_picture import LivePicture
from edge.cooling.probing.lesson import Lesson
from edge.cooling.tracking.belt_tracker import BeltTracker
from edge.cooling.tracking.outlines import CRUMB_M, ExpectedItem
from edge.cooling.tracking.sighting import Sighting
from edge.cooling.tracking.tray_tracker import TrayTracker
from edge.cooling.view import VIEW_FIELDS, View, read_view
from hardware.interfaces import Frame
from shared_models.cooling import Estimator
from shared_models.errors import InputError
from shared_models.taught.result import Product

__all__ = ["VIEW_FIELDS", "Belt", "Item", "View", "read_view"]

MIN_SIDE = 8
_PATIENCE_S = 2.0  # A shutter freezes the picture for about a second.

BACKWARD = "the belt runs backward, or the camera is turned the wrong way"


class Position(NamedTuple):
    """Where a running belt was at the last usable picture. `Odometer` explains the sums."""

    time_s: float | None
    travel_m: float  # Since the first frame. It never falls.
    speed_m_per_s: float  # The fastest that it is likely to run from there.
    encoder_m: float | None
    assumed_m: float
    losses: int
    unseen_m: float


class Belt:
    """Takes frames in order of time, and gives back each item once."""

    def __init__(self, view: View, estimator: Estimator | Product, rows: int, columns: int) -> None:
        if not (MIN_SIDE <= rows <= MAX_SIDE and MIN_SIDE <= columns <= MAX_SIDE):
            raise InputError(
                f"frames of {columns}x{rows} pixels cannot be used; "
                f"each side needs {MIN_SIDE} to {MAX_SIDE}"
            )
        self.view = view
        self.estimator = estimator
        self.rows = rows
        self.columns = columns
        self._corrector = FrameCorrector(rows, columns, view.flat_field)
        self._judge = self._judge_of(estimator)
        self._items = self._tracker()
        self.lesson: Lesson | None = None
        self.live_picture = LivePicture(rows, columns, bool(view.belt_speed_m_per_s))
        self._good_s: float | None = None
        self._camera_trouble = ""  # Why frames are unusable, if they are.
        self._changed_s = -math.inf
        self.unseen_m = 0.0  # All the belt so far that crossed the picture between two frames.

    @property
    def blindness(self) -> str:
        """Why no item can be followed now, if none can."""
        is_backward = isinstance(self._items, BeltTracker) and self._items.is_backward
        return self._camera_trouble or (BACKWARD if is_backward else "")

    @property
    def change(self) -> str:
        """How the line differs from what was taught, for as long as it does."""
        return self._judge.change

    @property
    def misfit(self) -> str:
        """Why a taught set does not suit this camera, if it does not."""
        return self._judge.misfit

    def recall(self, change: str) -> None:
        """The line had changed when this product was last judged, so it must settle first."""
        if isinstance(self._judge, TaughtJudge):
            self._judge.recall(change)

    def health(self) -> str:
        """The trouble in a few words, or "ok"."""
        return self.blindness or self._items.trouble() or "ok"

    def position(self) -> Position:
        assert isinstance(self._items, BeltTracker)
        odometer, pixel_m = self._items.odometer, self.view.pixel_m
        return Position(
            odometer.time_s,
            odometer.travel * pixel_m,
            max(odometer.speed * pixel_m, self.view.belt_speed_m_per_s),
            None if odometer.counted is None else odometer.counted * pixel_m,
            odometer.assumed * pixel_m,
            odometer.losses,
            self.unseen_m,
        )

    def unjudged_m(self, span_m: tuple[float, float]) -> float:
        """The foremost place within this span across the belt that may hold an unjudged item."""
        assert isinstance(self._items, BeltTracker)
        first_row, last_row = (across_m / self.view.pixel_m for across_m in span_m)
        return self._at_oven_m(self._items.unjudged_place(first_row, last_row))

    def use(self, estimator: Estimator | Product, new_product: bool) -> None:
        """Judge with this from now on. What is in view at a change of product cannot pass."""
        if estimator is not self.estimator:  # A new lot must not wipe the memory of a changed line.
            if isinstance(self.estimator, Estimator):  # A station may have hundreds of products.
                self.estimator.clear_cache()
            self.estimator, self._judge = estimator, self._judge_of(estimator)
            self._items.expected = self._judge.expected
        if new_product and self._good_s is not None:
            self._changed_s = self._good_s

    def join_late(self) -> None:
        """The belt may have stood before the first frame, so what lies on it may be of any age."""
        self._items.join_late()

    def count(self, time_s: float, encoder_m: float) -> None:
        """Take an encoder's reading. Give one before each frame, no older than the frame."""
        if isinstance(self._items, BeltTracker):
            self._items.count(time_s, encoder_m / self.view.pixel_m)
        if self.lesson:
            self.lesson.count(time_s, encoder_m / self.view.pixel_m)

    def see(self, frame: Frame) -> list[Item]:
        """The items that this frame finishes: at the latest, as their tails leave the picture."""
        picture = self._correct(frame)
        if picture is None:
            return []
        before = self._items.travel
        items = [self._item(each) for each in self._items.follow(picture)]
        self.unseen_m += self._unseen_m((self._items.travel - before) * self.view.pixel_m)
        if self.lesson:
            self.lesson.see(picture)
        pointer = self.lesson.pointer() if self.lesson else None
        self.live_picture.note(picture, self._items.travel, self._items.expected, pointer)
        return items

    def surfaces(self, frame: Frame) -> Picture | None:
        """The frame as true surface temperatures, without following anything in it."""
        picture = self._correct(frame)
        self.live_picture.forget()
        if picture:
            self.live_picture.note(picture, self._items.travel, self._items.expected)
        return picture and picture._replace(
            pixels_c=array("f", map(self._judge.surface_c, picture.pixels_c)),
            belt_c=self._judge.surface_c(picture.belt_c),
        )

    def finish(self) -> list[Item]:
        """The items still in view when the frames end, judged on what was seen of them."""
        return [self._item(sighting) for sighting in self._items.finish()]

    def _unseen_m(self, moved_m: float) -> float:
        """An item that only just shows is taken for a crumb, so the picture's ends do not count."""
        length_m = self.columns * self.view.pixel_m
        return max(moved_m - max(length_m - 2 * CRUMB_M, length_m / 2), 0.0)

    def _correct(self, frame: Frame) -> Picture | None:
        picture = self._corrector.correct(frame)
        if picture is None:
            if self._good_s is None or not 0 < frame.time_s - self._good_s <= _PATIENCE_S:
                self._camera_trouble = self._corrector.trouble
            return None
        self._good_s, self._camera_trouble = picture.time_s, ""
        return picture

    def _judge_of(self, estimator: Estimator | Product) -> DescribedJudge | TaughtJudge:
        if isinstance(estimator, Product):
            return TaughtJudge(self.view, estimator, self.rows, self.columns)
        return DescribedJudge(self.view, estimator, self.rows, self.columns)

    def _item(self, sighting: Sighting) -> Item:
        item, pixel_m = sighting.outline, self.view.pixel_m
        if sighting.pictures and sighting.pictures[0].time_s <= self._changed_s:
            sighting = sighting._replace(doubts=[*sighting.doubts, PRODUCT_CHANGED])
        judgement = self._judge.judge(sighting, self._corrector.stuck)
        self.live_picture.mark(item, judgement.result)
        across_m, length_m, width_m = (pixel_m * n for n in (item.row, item.length, item.width))
        at_oven_m = self._at_oven_m(item.place)
        return Item(across_m, sighting.left_oven_s, length_m, width_m, at_oven_m, *judgement)

    def _at_oven_m(self, place: float) -> float:
        """What the odometer read when this place left the oven."""
        return -place * self.view.pixel_m - self.view.oven_distance_m

    def _tracker(self) -> BeltTracker | TrayTracker:
        view, expected = self.view, self._judge.expected
        if view.belt_speed_m_per_s:
            return BeltTracker.in_view(expected, view, self.rows, self.columns)
        assert isinstance(expected, ExpectedItem)  # A taught product refuses a tray.
        return TrayTracker(expected, view.tray_delay_s, self.rows, self.columns)
