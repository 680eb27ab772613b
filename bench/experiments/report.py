"""Writes an experiment's runs as CSV, their means as Markdown, and a plot."""
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..common import markdown
from .scoring import Outcome

MEASURES = {'label_error': 'Label error', 'fill_error': 'Fill error', 'seconds': 'Seconds'}
CASE = ['panel', 'setting', 'trial']


def means(runs: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Methods by settings. Names keep their order, and numbers rise."""
    settings = list(runs['setting'].unique())
    table = runs.groupby(['method', 'setting'], sort=False)[measure].mean().unstack()
    return table.reindex(
        index=runs['method'].unique(), columns=settings if isinstance(settings[0], str) else sorted(settings)
    )


def tables(runs: pd.DataFrame, axis: str) -> list[str]:
    parts = []
    for measure, title in MEASURES.items():
        if runs[measure].notna().any():
            table, digits = means(runs, measure), 1 if measure == 'seconds' else 4
            rows = (
                [method, *('' if np.isnan(value) else f'{value:.{digits}f}' for value in values)]
                for method, values in table.iterrows()
            )
            parts.append(markdown.table([f'{title}, by {axis}', *table.columns], rows))
    return parts


def comparable(runs: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """Means compare only over the same cases: first the methods that ran on all, then all on what they share."""
    on_all = runs.groupby('method')['method'].transform('size') == len(runs.drop_duplicates(CASE))
    if on_all.all():
        return [('', runs)]
    return [
        ('', runs[on_all]),
        (', where every method ran', runs[runs.groupby(CASE)['method'].transform('size') == runs['method'].nunique()]),
    ]


def draw(axes: Axes, table: pd.DataFrame, log_axis: bool) -> None:
    # Ten strong colours, then their pale twins.
    colours = colormaps['tab20'].colors[::2] + colormaps['tab20'].colors[1::2]
    for place, (method, values) in enumerate(table.iterrows()):
        style = {'label': method, 'color': colours[place % len(colours)]}
        if isinstance(table.columns[0], str):
            width = 0.8 / len(table)
            axes.bar(np.arange(len(values)) + (place + 0.5) * width - 0.4, values, width, **style)
            axes.set_xticks(range(len(values)), table.columns, fontsize='small')
            axes.set_xlim(-0.5, len(values) - 0.5)
        else:
            axes.plot(table.columns, values, marker='os^'[place % 3], fillstyle='none', clip_on=False, **style)
            axes.set_xscale('log' if log_axis else 'linear')
    axes.set_ylim(bottom=0)


def plot(sections: Sequence[tuple[str, pd.DataFrame]], axis: str, log_axis: bool) -> Figure:
    measures = [
        measure for measure in ('label_error', 'fill_error') if any(runs[measure].notna().any() for _, runs in sections)
    ]
    figure = Figure(figsize=(7 * len(measures) + 2, 3.5 * len(sections)), layout='constrained')
    for (title, runs), row in zip(sections, figure.subplots(len(sections), len(measures), squeeze=False)):
        for measure, axes in zip(measures, row):
            draw(axes, means(runs, measure), log_axis)
            axes.set(title=title, xlabel=axis, ylabel=MEASURES[measure])
            axes.set_visible(runs[measure].notna().any() or measure == measures[0])
        [axes for axes in row if axes.get_visible()][-1].legend(
            loc='upper left', bbox_to_anchor=(1, 1), fontsize='small'
        )
    return figure


def write(outcomes: Sequence[Outcome], stem: Path, axis: str, log_axis: bool) -> str:
    """Writes STEM.csv, STEM.md and STEM.png, and returns the Markdown."""
    runs = pd.DataFrame(outcomes)
    sections = [
        (f'{panel}{note} (cases: {len(part.drop_duplicates(CASE))})', part)
        for panel, own in runs.groupby('panel', sort=False)
        for note, part in comparable(own)
    ]
    text = '\n\n'.join(block for title, part in sections for block in [f'## {title}', *tables(part, axis)]) + '\n'
    stem.parent.mkdir(parents=True, exist_ok=True)
    runs.to_csv(stem.with_suffix('.csv'), index=False)
    stem.with_suffix('.md').write_text(text, encoding='utf-8')
    plot(sections, axis, log_axis).savefig(stem.with_suffix('.png'), dpi=110)
    return text
