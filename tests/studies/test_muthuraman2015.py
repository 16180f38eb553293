import numpy as np
import xarray as xr

from meegfc.studies import muthuraman2015


def test_people_without_a_partner_are_not_said_to_lack_a_recording():
    rng = np.random.default_rng(0)
    people = xr.Dataset(
        {
            "position": (("subject", "modality", "order", "axis"), rng.random((6, 3, 2, 3))),
            "node_rpdc": (("subject", "modality", "sender", "receiver"), rng.random((6, 3, 2, 2))),
        },
        {"modality": ["eeg", "meg", "eeg+meg"]},
    )
    assert np.isfinite(muthuraman2015.measures(people)["rpdc_order"].value)
    people.node_rpdc[:2] = np.nan
    found = muthuraman2015.measures(people)["rpdc_order"]
    assert found.decides == "not run" and "finds a coherent partner" in found.remark
    without_meg = muthuraman2015.measures(people.sel(modality=["eeg"]))["rpdc_order"]
    assert without_meg.remark == "It needs MEG and EEG, recorded at once."
