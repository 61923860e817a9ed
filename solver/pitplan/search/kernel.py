"""The compiled loop. How its steps are cut into calls makes no difference to the walk."""

from __future__ import annotations

import math

from pitplan.search import load_moves, loader_moves, menu, truck_moves
from pitplan.search.dice import below, chance, uniform
from pitplan.search.dispatch import dispatch, hope
from pitplan.search.jit import compiled, entry, pointer_to
from pitplan.search.layout import BEST, EPS, ORE, State
from pitplan.search.saving import recount, restore, save, save_if_best
from pitplan.search.trial import appraise_digging, appraise_trucks, begin, keep, rise, undo

ANNEAL, DESCEND, SHAKE, BEST_OF, SAVE, RESTORE = range(6)
WINDOW = 2000
"""Steps between adjustments of the temperature and the penalty."""


@entry
def run(state: State, job: int, count: int) -> None:
    """Take so many steps of one kind; for SAVE and RESTORE, `count` is the slot."""
    s = pointer_to(state)
    if job == SAVE:
        save(s, count)
    elif job == RESTORE:
        restore(s, count)
        save_if_best(s)
    elif job == BEST_OF:
        _best_of(s, count)
    else:
        _walk(s, job, count)


@compiled
def _propose(s: State) -> None:
    move = s.menu[below(s, menu.SLOTS)]
    if move <= menu.ONE_LOAD:
        load_moves.add_or_drop(s, 1 + (move == menu.TWO_LOADS))
    elif move <= menu.TWO_SHIFTS:
        for _ in range(1 if move == menu.SHIFT else 2 + chance(s, 0.3)):
            load_moves.shift(s)
    elif move == menu.TRADE:
        load_moves.trade_sizes(s)
    elif move == menu.RETARGET:
        load_moves.retarget(s)
    elif move == menu.MOVE_WITH_LOADS or move == menu.MOVE_AND_SHIFT:  # noqa: SIM109
        loader_moves.move_with_loads(s)
        for _ in range(0 if move == menu.MOVE_WITH_LOADS else 1 + below(s, 2)):
            load_moves.shift(s)
    elif move == menu.SWAP_LOADERS:
        loader_moves.swap_loaders(s)
    elif move == menu.STOP_OR_START:
        loader_moves.stop_or_start(s)
    elif move == menu.ONE_TRIP:
        truck_moves.one_trip(s)
    elif move == menu.OFF_FACE:
        truck_moves.off_face(s)
    elif move == menu.TRIP_TO_FACE:
        truck_moves.trip_to_face(s)
    elif move == menu.TRIP_TO_TRUCK:
        truck_moves.trip_to_truck(s)
    elif move == menu.SWAP_TRIPS:
        truck_moves.swap_trips(s)
    else:
        truck_moves.repack(s)


@compiled
def _attempt(s: State, most: float) -> float:
    """Make a random move and give its rise, or infinity if it fails or cannot rise less than `most`."""
    now = s.now
    begin(s)
    _propose(s)
    if now.failed or not now.changes + now.seats + now.edits:
        return math.inf
    appraise_digging(s)
    now.d_digging = rise(s)
    if s.rules.fleet and not now.edits:
        if not now.d_digging + hope(s) < most:
            return math.inf
        dispatch(s)
    appraise_trucks(s)
    return math.inf if now.failed else rise(s)


@compiled
def _walk(s: State, job: int, steps: int) -> None:
    now = s.now
    for _ in range(steps):
        if job == DESCEND and now.idle >= now.patience:
            return
        most = (
            -now.temperature * math.log(1 - uniform(s)) if job == ANNEAL else EPS if job == DESCEND else 1e300
        )
        gone_up = _attempt(s, most)
        now.idle += 1
        if gone_up < most:
            keep(s)
            save_if_best(s)
            now.uphill += now.d_digging > EPS and gone_up > EPS
            now.idle *= gone_up > -EPS
        else:
            undo(s)
        _count_step(s, job == ANNEAL)


@compiled
def _best_of(s: State, samples: int) -> None:
    """Make the best of so many random moves, even uphill, unless it undoes one of the last `tenure`."""
    now = s.now
    chosen, least = 0, 1e300
    for _ in range(samples):
        dice = now.random
        gone_up = _attempt(s, least)
        if gone_up < least and (gone_up < -EPS or abs(now.d_digging) > EPS) and not _forbidden(s):
            chosen, least = dice, gone_up
        undo(s)
    if least < 1e300:
        dice, now.random = now.random, chosen
        if _attempt(s, 1e300) < 1e300:
            for n in range(now.changes):
                change = s.change[n]
                route, until = s.route[change.route], now.steps + samples * (1 + below(s, now.tenure + 1))
                if s.loads[change.route, change.pool] > change.before:
                    route.no_less_until = until
                elif s.loads[change.route, change.pool] < change.before:
                    route.no_more_until = until
            keep(s)
            save_if_best(s)
        else:
            undo(s)
        now.random = dice
    for _ in range(samples):
        _count_step(s, False)


@compiled
def _forbidden(s: State) -> bool:
    now, best = s.now, s.saved[BEST]
    gain = best.objective - now.objective - now.d_objective
    if (
        now.breach + now.d_breach < EPS
        and gain > s.rules.ore_worth * (best.ore - s.sums[0, ORE, 0] - now.d_ore) + EPS
    ):
        return False
    for n in range(now.changes):
        change = s.change[n]
        route, more = s.route[change.route], s.loads[change.route, change.pool] - change.before
        if more and now.steps < (route.no_more_until if more > 0 else route.no_less_until):
            return True
    return False


@compiled
def _count_step(s: State, annealing: bool) -> None:
    """Steer the penalty so that the walk is mostly valid, and the temperature so that it climbs as often as aimed."""
    now = s.now
    now.steps += 1
    now.valid += not now.breach
    if now.steps % WINDOW:
        return
    if now.valid < 0.4 * WINDOW:
        now.penalty = min(now.penalty * 1.2, 1e6 * s.rules.steepest)
    elif now.valid > 0.9 * WINDOW:
        now.penalty = max(now.penalty / 1.02, 1e-3 * s.rules.steepest)
    if annealing:
        aimed = now.aim * WINDOW
        error = min(1.0, (now.uphill - aimed) / (aimed + 1))
        now.temperature = min(
            now.temperature * math.exp(-now.gain * error), 1e6 * s.rules.steepest * s.rules.usual
        )
        now.aim *= now.cooling
    now.valid = now.uphill = 0
    if now.steps % (16 * WINDOW) == 0:
        recount(s)
