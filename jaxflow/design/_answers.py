"""Every case of a result at once, as columns."""

from dataclasses import dataclass

import numpy as np

from jaxflow.design._explain import Explainer
from jaxflow.design._status import Status


@dataclass(frozen=True)
class Answers:
    """The fields of `Case`, each an array over the cases in a row. Cases with the same words share the objects."""

    status: np.ndarray
    values: dict[str, np.ndarray]
    choices: dict[str, np.ndarray]
    message: np.ndarray
    active_limits: np.ndarray
    warnings: np.ndarray
    free: tuple[str, ...]
    ids: dict[str, tuple[str, ...]]


def _flat(explainer: Explainer, array: np.ndarray) -> np.ndarray:
    status = explainer.outcome.status
    return array.reshape(status.size, *array.shape[status.ndim :])


def _by_case(explainer: Explainer, array: np.ndarray) -> np.ndarray:
    """A row of elements for each case."""
    flat = _flat(explainer, array)
    return flat.reshape(len(flat), int(np.prod(flat.shape[1:])))


def alike(columns: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Of the rows of some columns of whole numbers: the first of each distinct one, and which of those each row is."""
    codes = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        if column.size and (span := int(column.max()) - int(column.min())):
            if int(codes.max()) * (span + 1) > 2**60:
                codes = np.unique(codes, return_inverse=True)[1]
            codes = codes * (span + 1) + (column.astype(np.int64) - int(column.min()))
    _, first, which = np.unique(codes, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return first[order], np.argsort(order)[which]


def labels_of(explainer: Explainer) -> dict[str, np.ndarray]:
    """The label of each choice; empty where there is no answer."""
    ok, labels = _flat(explainer, explainer.outcome.status) <= Status.SOLVED, dict[str, np.ndarray]()
    for catalogue in explainer.problem.catalogues:
        picks = _flat(explainer, explainer.outcome.picks[catalogue.name])
        if catalogue.names:
            names, texts = [f"{catalogue.name}.{name}" for name in catalogue.names], np.array(catalogue.labels, object)
            labels |= dict(zip(names, np.where(ok, texts[picks.T], ""), strict=True))
        else:
            (first, which), values = alike([picks]), _flat(explainer, explainer.reached[catalogue.name])
            texts = np.array([explainer.label(catalogue, picks[row], values[row]) for row in first], object)
            labels[catalogue.name] = np.where(ok, texts[which], "")
    return labels


def _traits(explainer: Explainer) -> list[np.ndarray]:
    """All that decides which sentences a case with an answer gets."""
    outcome, given = explainer.outcome, explainer.given
    traits = [outcome.status, outcome.binding, outcome.unproven_options, *outcome.flags, *outcome.sides.values()]
    traits += [given[f"{name}.min"] == given[f"{name}.max"] for name in outcome.sides]
    for catalogue in explainer.problem.catalogues:
        traits += [outcome.picks[catalogue.name] == end for end in (0, catalogue.size - 1)]
    traits += explainer.missing.values()
    return [column for trait in traits for column in _by_case(explainer, np.asarray(trait)).T]


def answers_of(explainer: Explainer) -> Answers:
    """Sentences that quote no number are written once for all the cases that are alike."""
    shape, status = explainer.outcome.status.shape, _flat(explainer, explainer.outcome.status)

    def words_of(rows: np.ndarray) -> np.ndarray:
        words = np.empty((3, len(rows)), object)
        for place, index in enumerate(zip(*np.unravel_index(rows, shape), strict=True) if shape else [()] * len(rows)):
            words[0, place], words[1, place], words[2, place] = explainer.words(index)
        return words

    first, which = alike(_traits(explainer))
    typical = words_of(first)
    words = typical[:, which]
    own = ((status[first] > Status.SOLVED) | typical[2].astype(bool))[which]
    own[first] = False
    words[:, own] = words_of(np.flatnonzero(own))

    values = {name: _flat(explainer, explainer.reached[name]) for name in explainer.names}
    if (failed := status > Status.SOLVED).any():
        values |= {name: np.where(failed, np.nan, values[name].T).T for name in explainer.outcome.values}
    message, active_limits, warnings = words
    free = tuple(explainer.outcome.sides)
    return Answers(status, values, labels_of(explainer), message, active_limits, warnings, free, explainer.ids)
