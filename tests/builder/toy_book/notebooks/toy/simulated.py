# %% [markdown]
# # A simulated chapter
#
# {footcite:t}`toy` drew lines with slope $\boldsymbol{a}_i^2$, as in {eq}`line`.
#
# $$
# y = a x + \text{a remainder that is much too wide for the screen of a telephone to show}
# $$ (line)

# %% tags=["parameters"]
scale = "book"

# %%
import io
import os

import pandas as pd
from IPython.display import Markdown, display
from matplotlib.figure import Figure

import meegfc
from meegfc.plots.page import CAPTION

meegfc.record(threads=os.environ["NUMBA_NUM_THREADS"])

# %% tags=["hide-input", "front"]
for slope, alt in [(1, 'A "rising" line: x < y'), (-1, "A falling line")]:
    figure, png = Figure(figsize=(6, 1.5)), io.BytesIO()
    figure.subplots().plot([0, slope])
    figure.savefig(png)
    metadata = {"image/png": {"alt": alt, "width": 600}}
    display({"image/png": png.getvalue()}, metadata=metadata, raw=True)
display({"text/markdown": "**Falling.** Its slope is $-1$."}, metadata={CAPTION: True}, raw=True)

# %% [markdown]
# This sentence was typed, about a line.
#
# ```{admonition} Question 1
# :class: quiz
# What says how steep a line is?
#
# - [ ] Its length.
#   > A long one can be flat.
# - [x] The number $a$.
#   > That is
#   > its slope.
# ```

# %% tags=["remove-input"]
Markdown(f"At the {scale} scale, this sentence was computed: $r = {1 / 4}$.")

# %%
pd.DataFrame({f"column number {n}": [n, n / 8] for n in range(9)})

# %% [markdown]
# ```{admonition} Exercise
# :class: exercise
# What is six times seven? Store it as `answer`.
# ```

# %% [markdown] tags=["solution"]
# Multiply.

# %% tags=["solution"]
answer = 6 * 7
answer

# %% tags=["check"]
assert answer == 42

# %% [markdown]
# ```{footbibliography}
# ```
