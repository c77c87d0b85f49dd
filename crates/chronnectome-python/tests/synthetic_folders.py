"""Small synthetic folders with the file names and columns of fMRIPrep, XCP-D and CONN."""

import json
from pathlib import Path

import nibabel as nb
import numpy as np
import pandas as pd
from scipy.io import savemat

T, TR, REGIONS, PEOPLE = 200, 2.0, 8, 8
MNI = "space-MNI152NLin2009cAsym"
AFFINE = np.diag([4.0, 4.0, 4.0, 1.0])
LABELS = np.arange(1, 9).reshape(2, 2, 2).repeat(2, 0).repeat(2, 1).repeat(2, 2)
NAMES = [f"parcel_{c}" for c in "abcdefgh"]
MOVED = [30, 31, 32, 90, 91, 140] + list(range(160, 174))  # 10 % of a run
HASHED = "framewise_displacement_hash-0a1b2c3d"


def put(path):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    return str(path)


def tsv(path, columns):
    pd.DataFrame(columns).to_csv(put(path), sep="\t", index=False, na_rep="n/a")


def sidecar(path, **fields):
    Path(put(path)).write_text(json.dumps(fields))


def top(root, people=PEOPLE, **more):
    sidecar(f"{root}/dataset_description.json", Name="synthetic", DatasetType="derivative")
    ids = [f"sub-{n:02}" for n in range(1, people + 1)]
    tsv(f"{root}/participants.tsv", {"participant_id": ids, "group": ["a", "b"] * (people // 2), **more})
    return [(name, np.random.default_rng(n)) for n, name in enumerate(ids)]


def signals(rng, volumes=T):
    shared = rng.normal(size=(volumes, 2)).repeat(REGIONS // 2, 1)
    return rng.normal(size=(volumes, REGIONS)) + shared


def atlas(path):
    nb.Nifti1Image(LABELS.astype("int16"), AFFINE).to_filename(put(path))


def image(path, values, tr=TR):
    data = np.moveaxis(values[:, LABELS - 1], 0, -1).astype("float32")
    img = nb.Nifti1Image(data, AFFINE)
    img.header.set_zooms((4, 4, 4, tr))
    img.header.set_xyzt_units("mm", "sec")
    img.to_filename(put(path))
    sidecar(str(path).replace(".nii.gz", ".json"), RepetitionTime=tr)


def confounds(rng):
    table = {}
    for name in "global_signal csf white_matter trans_x trans_y trans_z rot_x rot_y rot_z".split():
        x = rng.normal(size=T) * {"t": 0.02, "r": 0.0004}.get(name[0], 1)
        d = np.r_[np.nan, np.diff(x)]
        table |= {name: x, f"{name}_derivative1": d, f"{name}_power2": x**2, f"{name}_derivative1_power2": d**2}
    table["framewise_displacement"] = np.r_[np.nan, np.full(T - 1, 0.1)]
    table["std_dvars"] = np.r_[np.nan, np.ones(T - 1)]
    table["cosine00"] = np.cos(np.pi * (np.arange(T) + 0.5) / T)
    for volume in range(3):
        table[f"non_steady_state_outlier{volume:02}"] = np.eye(T)[volume]
    return table


def fmriprep_run(stem, rng, space=MNI, ending="timeseries"):
    """Signals that share the CSF's noise, with three bright first volumes."""
    table = confounds(rng)
    values = 1000 + signals(rng) + 3 * table["csf"][:, None]
    values[:3] += 100
    image("_".join(filter(None, [stem, space, "desc-preproc_bold.nii.gz"])), values)
    if ending:
        tsv(f"{stem}_desc-confounds_{ending}.tsv", table)
    return values


def xcpd_run(stem, rng, removed=False, outliers=None, middle="space-fsLR_seg-Toy", has_json=True):
    """`outliers` turns the flags into the columns of *_outliers.tsv, or is False for no such file."""
    values, flags = signals(rng), np.isin(np.arange(T), MOVED).astype(int)
    kept = values[flags == 0] if removed else values
    tsv(f"{stem}_{middle}_stat-mean_timeseries.tsv", dict(zip(NAMES, kept.T, strict=True)))
    if has_json:
        sidecar(f"{stem}_space-fsLR_den-91k_desc-denoised_bold.json", RepetitionTime=TR)
    if outliers is not False:
        tsv(f"{stem}_outliers.tsv", outliers(flags) if outliers else {"framewise_displacement": flags})
    return kept, flags


def stem(root, sub, rest="task-rest"):
    return f"{root}/{sub}/func/{sub}_{rest}"


def fmriprep_plain(root):
    for sub, rng in top(root):
        fmriprep_run(stem(root, sub), rng)


def fmriprep_echo(root):
    for sub, rng in top(root):
        fmriprep_run(stem(root, sub, "task-rest_echo-2"), rng)


def fmriprep_no_confounds(root):
    for sub, rng in top(root):
        fmriprep_run(stem(root, sub), rng, ending=None)


def fmriprep_t1w(root):
    for sub, rng in top(root):
        fmriprep_run(stem(root, sub), rng, space="space-T1w")


def apple_double(root):
    fmriprep_plain(root)
    for file in list(Path(root).glob("sub-01/func/*")):
        file.with_name("._" + file.name).write_bytes(b"\0\5\x16\7" + bytes(78))


def xcpd_plain(root):
    for sub, rng in top(root):
        xcpd_run(stem(root, sub), rng)


def with_exact(flags):
    dropped = ((np.arange(T) % 6 == 0) & (flags == 0)).astype(int)
    return {"framewise_displacement": flags, "exact_150": dropped}


def xcpd_exact(root):
    for sub, rng in top(root):
        xcpd_run(stem(root, sub), rng, outliers=with_exact)


def xcpd_exact_removed(root):
    for sub, rng in top(root):
        xcpd_run(stem(root, sub), rng, outliers=with_exact, removed=True)


def xcpd_hash(root):
    for sub, rng in top(root):
        xcpd_run(stem(root, sub, "hash-0a1b2c3d_task-rest"), rng, outliers=lambda flags: {HASHED: flags})


def xcpd_echo(root):
    for sub, rng in top(root):
        xcpd_run(stem(root, sub, "task-rest_echo-2"), rng)


def xcpd_no_censoring(root):
    for sub, rng in top(root):
        xcpd_run(stem(root, sub), rng, outliers=False)


def xcpd_tables_only(root):
    for sub, rng in top(root):
        xcpd_run(stem(root, sub), rng, outliers=False, has_json=False)


def xcpd_dense(root):
    for sub, rng in top(root):
        values, flags = xcpd_run(stem(root, sub), rng, removed=True, middle=f"{MNI}_seg-Toy", has_json=False)
        image(stem(root, sub) + f"_{MNI}_desc-denoised_bold.nii.gz", values)


def xcpd_unnumbered_run(root):
    for sub, rng in top(root):
        xcpd_run(stem(root, sub), rng)
        xcpd_run(stem(root, sub, "task-rest_run-2"), rng)


def participants_levels(root):
    ages = [str(20 + 5 * (n // 3)) for n in range(24)]
    sexes = ["M", "F", "F", "m", "f", "M"] * 4
    people = top(root, 24, age=ages, age_capped=ages[:-1] + ["89+"], sex=sexes)
    values = [0.1 * int(age) + rng.normal() for age, (_, rng) in zip(ages, people, strict=True)]
    tsv(f"{root}/values.tsv", {"participant": [sub for sub, _ in people], "score": values})


def sessions_tsv(root):
    for sub, rng in top(root):
        tsv(f"{root}/{sub}/{sub}_sessions.tsv", {"session_id": ["ses-1", "ses-2"], "drug": ["placebo", "active"]})
        for ses in ["ses-1", "ses-2"]:
            xcpd_run(f"{root}/{sub}/{ses}/func/{sub}_{ses}_task-rest", rng)


def cells(items):
    row = np.empty((1, len(items)), object)
    for place, item in enumerate(items):
        row[0, place] = item
    return row


def conn(root):
    """One session, whose scrubbed scans were regressed out and so are 0."""
    tsv(f"{root}/participants.tsv", {"participant_id": ["001", "002", "003", "004"], "group": ["a", "b"] * 2})
    for number in range(1, 5):
        conn_subject(root, number)


def conn_subject(root, number):
    def save(name, values, more=None, **variables):
        more = more or {}
        variables |= {
            "data": cells(tissues + [column[:, None] for column in values.T] + list(more.values())),
            "names": cells(names + list(more)),
            "xyz": cells(xyz + [np.full((1, 3), np.nan)] * len(more)),
        }
        savemat(put(f"{root}/{name}.mat"), variables, do_compression=True)

    rng = np.random.default_rng(number)
    raw, spikes = signals(rng), np.eye(T)[:, MOVED if number > 1 else []]
    spectrum, hertz = np.fft.rfft(raw - spikes @ (spikes.T @ raw), axis=0), np.fft.rfftfreq(T, TR)
    spectrum[(hertz < 0.008) | (hertz > 0.09)] = 0
    clean = np.fft.irfft(spectrum, axis=0)
    names = ["Grey Matter", "White Matter", "CSF"] + [f"atlas.{name}" for name in NAMES]
    tissues = [rng.normal(size=(T, width)) for width in (1, 16, 16)]
    xyz = [rng.normal(size=(1, 3)) for _ in names]
    covariates = {"realignment": rng.normal(size=(T, 6)), "scrubbing": spikes, "Effect of rest": np.ones((T, 1))}
    denoised = f"results/preprocessing/ROI_Subject{number:03}"
    save(f"data/ROI_Subject{number:03}_Session001", raw)
    save(f"{denoised}_Condition000", clean, data_sessions=np.ones((T, 1), "uint8"))
    save(f"{denoised}_Condition001", clean, covariates, conditionweights=cells([np.ones((T, 1))] * 5))


def datalad_dangling(root):
    fmriprep_plain(root)
    first, second = (next(Path(root).glob(f"sub-0{n}/func/*.nii.gz")) for n in (1, 2))
    first.unlink()
    first.symlink_to("../../.git/annex/objects/absent.nii.gz")
    second.write_text("/annex/objects/MD5E-s123--0123456789abcdef.nii.gz\n")
