"""National Instruments' TDMS, by npTDMS."""

import logging
import re
from dataclasses import replace
from pathlib import Path

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.tables.sheet import Channel, Facts, Sheet, channel_sheet, stated_scales


def read(path: Path, max_rows: int) -> Sheet:
    """Open a TDMS file, with a column for each channel of numbers or times."""
    from nptdms import TdmsFile
    from nptdms.log import log_manager

    level = log_manager.log_level
    log_manager.set_level(logging.ERROR)  # what it would print is said in the result
    try:
        file = TdmsFile.read(path)
        channels = [
            Channel(
                channel.name,
                "s" if channel.dtype.kind == "M" else _unit(channel.properties) or _unit(group.properties),
                channel[:],
                group.name,
                fault=_scale_fault(channel.properties, group.properties, file.properties),
            )
            for group in file.groups()
            for channel in group.channels()
            if channel.dtype.kind in "fiuM" and len(channel)
        ]
        stated = (channel.properties.get("wf_increment") for group in file.groups() for channel in group.channels())
        holders = [file, *file.groups(), *(channel for group in file.groups() for channel in group.channels())]
        numbers = {name: value for one in holders for name, value in one.properties.items() if name[:3] != "NI_"}
        interval = min((float(step) for step in stated if step), default=None)
    except Exception as error:  # a damaged file fails in struct, numpy or npTDMS, each in its own way
        raise InputError(f"is not a sound TDMS file ({str(error)[:80]}). Save it again.", str(path)) from None
    finally:
        log_manager.set_level(level)
    cut_short = [f"{path.name} ends in the middle of a segment. The samples after that are missing."]
    sheet = replace(
        channel_sheet("TDMS", channels, max_rows, path),
        sample_interval=interval,
        facts=Facts(scales=stated_scales(numbers)),
    )
    return replace(sheet, warnings=cut_short if file.file_status.incomplete_final_segment else [])


def _scale_fault(*levels: dict[str, object]) -> str:
    """Say why a channel's scale cannot be applied, or give an empty text if it can.

    `levels` are the properties of the channel, its group and its file. npTDMS gives the raw values where it does not
    know a scale.
    """
    from nptdms.scaling import get_scaling

    for properties in levels:
        kinds = [str(value) for name, value in properties.items() if name.endswith("]_Scale_Type")]
        if kinds and properties.get("NI_Scaling_Status") != "scaled" and get_scaling(properties, {}, {}) is None:
            return f"has a scale, {' and '.join(kinds)}, that cannot be applied. Export the scaled values."
    return ""


def _unit(properties: dict[str, object]) -> str:
    """Give the unit among some properties: under the name that the format has for it, or else under a writer's own."""
    own = (value for name, value in properties.items() if re.fullmatch(r"(?i)(eng\w*|y)?[ _]?(units?|einheit)", name))
    return str(properties.get("unit_string") or properties.get("NI_UnitDescription") or next(own, ""))
