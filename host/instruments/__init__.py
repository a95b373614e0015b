"""One package for each instrument's method. The rest of the host knows only their descriptors."""

from host.descriptor import Descriptor
from host.instruments import cooling, freezer, probe, storage

# Commands and demos are listed in this order.
INSTRUMENTS = [cooling.DESCRIPTOR, freezer.DESCRIPTOR, storage.DESCRIPTOR, probe.DESCRIPTOR]

# For a device that is newer than this host, or does not say what it is.
UNKNOWN = Descriptor("", "", "Device", has_script=False, has_peak=True)


def descriptor_of(instrument: object) -> Descriptor:
    """`instrument` is whatever a message gave under that key.

    >>> descriptor_of(["not", "a", "name"]).title
    'Device'
    """
    return next((each for each in INSTRUMENTS if each.name == instrument), UNKNOWN)
