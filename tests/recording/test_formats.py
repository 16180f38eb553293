import shutil

import edfio
import mne
import numpy as np
import pytest
from scipy.io import savemat

from meegfc import InputError, read_recording
from meegfc.core.errors import InputWarning

pytestmark = pytest.mark.filterwarnings("error::meegfc.core.errors.InputWarning")

BIDS = "formats/tiny_bids/sub-01/ses-eeg/eeg/sub-01_ses-eeg_task-rest_eeg"


def cut(path, size):
    path.write_bytes(path.read_bytes()[:size])


@pytest.mark.parametrize(
    ("file", "counts"),
    [
        ("eegmat/Subject03_1.edf", {"eeg": 19, "ecg": 1, "misc": 1}),
        ("eegmmidb/S001/S001R01.edf", {"eeg": 64}),
        ("mne-sample/test_raw.fif", {"eeg": 60, "mag": 102, "grad": 204, "eog": 1, "stim": 9}),
        ("formats/MB0400FU.EDF", {"eeg": 21, "misc": 4}),
        ("formats/brainvision/test.eeg", {"eeg": 26, "misc": 6}),
        ("formats/brainvision/test_old_layout_latin1_software_filter.vmrk", {"eeg": 25, "eog": 4}),
        ("formats/eeglab_data.fdt", {"eeg": 30, "eog": 2}),
        ("formats/somMDYO-18av.ds", {"mag": 151, "ref_meg": 29, "stim": 1}),
        ("formats/test.bdf", {"eeg": 66, "eog": 3, "misc": 3, "stim": 1}),
        (f"{BIDS}.vhdr", {"eeg": 64, "eog": 2, "ecg": 1, "misc": 2}),
    ],
)
def test_real_files_are_read_in_silence(real_data, capfd, recwarn, file, counts):
    raw = read_recording(real_data(file))
    types = raw.get_channel_types()
    assert {kind: types.count(kind) for kind in types} == counts
    assert capfd.readouterr() == ("", "")
    assert not recwarn.list


@pytest.mark.parametrize("name", ["eegmat", "eegmmidb"])
def test_real_padding_is_covered_and_nothing_else(real_data, spans, name):
    files = sorted(real_data(name).rglob("*.edf"))
    assert files
    for file in files[:28]:
        raw = read_recording(file)
        held = (np.diff(raw.get_data("eeg")) == 0).all(axis=0)
        padding = raw.times[np.flatnonzero(held[1:] & held[:-1])[0]]
        [(start, stop)] = spans(raw, "BAD_flat")
        assert padding - 0.1 < start <= padding
        assert stop == pytest.approx(raw.duration)


@pytest.mark.parametrize("suffix", [".edf", ".bdf", ".vhdr", ".fif"])
def test_upper_case_accents_and_spaces_in_the_path(make_raw, save, tmp_path, suffix):
    raw = make_raw()
    save(raw, f"José 1{suffix}")
    for file in list(tmp_path.iterdir()):
        file.rename(file.with_suffix(file.suffix.upper()))
    found = read_recording(tmp_path / f"José 1{suffix.upper()}")
    np.testing.assert_allclose(found.copy().get_data(), raw.get_data(), atol=1e-8)
    assert found.filenames[0].exists()


@pytest.mark.parametrize("suffix", [".edf", ".bdf", ".vhdr", ".fif", ".set", ".raw", ".xyz"])
@pytest.mark.parametrize("content", [None, b"", b"not a recording\n" * 99])
def test_missing_empty_and_foreign_files(tmp_path, suffix, content):
    path = tmp_path / f"thing{suffix}"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(InputError, match="thing"):
        read_recording(path)


@pytest.mark.parametrize("suffix", [".edf", ".bdf", ".eeg", ".fif"])
@pytest.mark.parametrize("fraction", [0.03, 0.61, 0.999])
def test_truncated_files(make_raw, save, suffix, fraction):
    path = save(make_raw(), "a" + suffix.replace(".eeg", ".vhdr")).with_suffix(suffix)
    cut(path, int(fraction * path.stat().st_size) | 1)
    with pytest.raises(InputError, match=r"must be (a )?complete"):
        read_recording(path)


def test_fif_cut_between_two_buffers(make_raw, save):
    path = save(make_raw())
    file, _, tags = mne._fiff.open.fiff_open(path)
    file.close()
    cut(path, tags[-6].pos)
    with pytest.raises(InputError, match="truncated"):
        read_recording(path)


def test_brainvision_cut_between_samples_is_betrayed_by_its_markers(make_raw, save):
    path = save(make_raw().set_annotations(mne.Annotations(9, 0, "end")), "a.vhdr")
    cut(path.with_suffix(".eeg"), 1000 * 19 * 4)
    with pytest.raises(InputError, match="markers after the end"):
        read_recording(path)


@pytest.mark.parametrize(
    ("files", "size"),
    [
        (["eeglab_data.fdt", "eeglab_data.set"], 32 * 4 * 1000),
        (["test_egi.raw"], 40_000),
        (["somMDYO-18av.ds/somMDYO-18av.meg4", "somMDYO-18av.ds/somMDYO-18av.res4"], 226_620),
    ],
)
def test_truncated_real_files(real_data, tmp_path, files, size):
    for file in files:
        (tmp_path / file).parent.mkdir(exist_ok=True)
        shutil.copyfile(real_data(f"formats/{file}"), tmp_path / file)
    cut(tmp_path / files[0], size)
    with pytest.raises(InputError, match=r"must be (a )?complete"):
        read_recording(tmp_path / files[0])


@pytest.mark.parametrize(
    ("kind", "name"),
    [("bdf", "b.edf"), ("edf", "b.bdf"), ("edf", "b.rec"), ("edf", "b"), ("fif", "b.dat")],
)
def test_the_contents_decide_the_format(make_raw, save, kind, name):
    path = save(make_raw(), f"a_raw.{kind}")
    found = read_recording(path.rename(path.with_name(name))).get_data()
    np.testing.assert_allclose(found, make_raw().get_data(), atol=1e-8)


def test_an_odd_extension_is_read_where_links_are_forbidden(make_raw, save, monkeypatch):
    def as_on_windows(*_):
        raise OSError(22, "A required privilege is not held by the client")

    path = save(make_raw(), "a.edf")
    monkeypatch.setattr(type(path), "symlink_to", as_on_windows)
    found = read_recording(path.rename(path.with_suffix(".rec"))).get_data()
    np.testing.assert_allclose(found, make_raw().get_data(), atol=1e-8)


def test_edf_of_unstated_length_with_latin1_annotations(make_raw, save):
    path = save(make_raw().set_annotations(mne.Annotations(1, 0, "fermXs")), "a.edf")
    content = path.read_bytes().replace(b"fermXs", "fermés".encode("latin-1"))
    path.write_bytes(content[:236] + b"-1      " + content[244:])
    raw = read_recording(path)
    assert (raw.duration, list(raw.annotations.description)) == (10, ["fermés"])


def test_edf_gaps_are_marked_and_later_annotations_stay_with_their_data(make_raw, tmp_path, spans):
    raw = make_raw(seconds=5)
    signals = [
        edfio.EdfSignal(1e6 * x, 200, label=name, physical_dimension="uV")
        for name, x in zip(raw.ch_names, raw.get_data(), strict=True)
    ]
    edf = edfio.Edf(signals, annotations=[edfio.EdfAnnotation(4.25, 0.5, "BAD_blink")])
    content = edf.to_bytes().replace(b"EDF+C", b"EDF+D")
    for old, new in [(b"+3\x14\x14", b"+7\x14\x14"), (b"+4\x14\x14", b"+8\x14\x14")]:
        content = content.replace(old, new)
    (tmp_path / "a.edf").write_bytes(content.replace(b"+4.25\x15", b"+8.25\x15"))
    found = read_recording(tmp_path / "a.edf")
    np.testing.assert_allclose(spans(found, "BAD_join"), [[2.995, 3.005]])
    np.testing.assert_allclose(spans(found, "BAD_blink"), [[4.25, 4.75]])


@pytest.mark.parametrize("suffix", [".fif", ".set"])
def test_epochs_are_laid_end_to_end(make_raw, tmp_path, spans, suffix):
    raw = make_raw(seconds=6)
    epochs = mne.make_fixed_length_epochs(raw, 2, preload=True, verbose="error")
    path = tmp_path / f"a-epo{suffix}"
    if suffix == ".fif":
        epochs.save(path, verbose="error")
    else:
        chanlocs = np.array([(name,) for name in raw.ch_names], dtype=[("labels", object)])
        data = 1e6 * epochs.get_data().transpose(1, 2, 0)
        sizes = {"nbchan": 19, "pnts": 400, "trials": 3, "srate": 200, "xmin": 0, "xmax": 1.995}
        savemat(path, {"data": data, "chanlocs": chanlocs, "event": [], "epoch": [], **sizes})
    found = read_recording(path)
    np.testing.assert_allclose(found.get_data(), raw.get_data(), atol=1e-10)
    np.testing.assert_allclose(spans(found, "BAD_join"), [[1.995, 2.005], [3.995, 4.005]])


def test_cuts_noted_by_other_software_become_joins(make_raw, save, spans):
    raw = make_raw(first_samp=1000).set_annotations(mne.Annotations(3.9975, 0, "boundary"))
    found = read_recording(save(raw))
    np.testing.assert_allclose(spans(found, "BAD_join"), [[3.995, 4.005]], atol=1e-5)


def test_brainvision_channels_without_coordinates_are_accounted_for(make_raw, save):
    path = save(make_raw(["Fpz", "T7", "T8", "Oz", "Cz", "C3", "ECG"]), "a.vhdr")
    angles = ["1,90,90", "1,-90,0", "1,90,0", "1,90,-90", "1,0,0", "0,0,0", "0,0,0"]
    section = "[Coordinates]\n" + "".join(f"Ch{n}={a}\n" for n, a in enumerate(angles, 1))
    path.write_bytes(path.read_bytes().replace(b"[Comment]", f"{section}[Comment]".encode()))
    with pytest.warns(InputWarning, match="left out: C3"):
        raw = read_recording(path)
    assert raw.get_channel_types() == ["eeg"] * 5 + ["misc", "ecg"]


def test_a_recording_without_brain_signals(make_raw, save):
    with pytest.raises(InputError, match="has only ecg, eog"):
        read_recording(save(make_raw(["ECG", "VEOG"])))


def test_egi_needs_its_net(real_data):
    path = real_data("formats/test_egi.raw")
    with pytest.raises(InputError, match=r"GSN-HydroCel-256.*--montage"):
        read_recording(path)
    with pytest.warns(InputWarning, match="Flat channels are marked bad: E6, E8"):
        raw = read_recording(path, montage=real_data("formats/positions/GSN-HydroCel-257.sfp"))
    assert raw.get_channel_types().count("eeg") == 256
