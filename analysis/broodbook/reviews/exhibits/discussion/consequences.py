"""What the recommended range means for yield, for risk and for closures."""

from statistics import fmean

from broodbook.exhibits.formats import chance, count, sentences, several, significant, so_many_of
from broodbook.exhibits.markup import S_EQ, S_MSY
from broodbook.methods.findings import SAME_YIELD
from broodbook.reviews.exhibits.discussion.phrases import in_words, of_the_last, on_record
from broodbook.reviews.findings import FEWEST_TO_JUDGE, NOTABLE_RISK, Findings

MAXIMA = {"optimal_yield_90": "MSY", "optimal_recruitment_90": "maximum recruitment"}


def consequences(found: Findings) -> str:
    if not found.goal.recommended:
        return ""
    risk, smallest = found.overfishing, count(min(found.goal.escapement.values()))
    return sentences(
        _simulated(found) or _yields(found) or _risks(found),
        _yields_seen(found),
        _chances_at(found, "lower", optimal_yield_90=0, optimal_recruitment_90=NOTABLE_RISK),
        _chances_at(found, "upper", optimal_yield_90=NOTABLE_RISK),
        f"The new lower bound is well under the smallest {on_record(found, 'escapement')}, {smallest}."
        * found.is_below_the_record,
        _restrictions(found),
        _false_alarms(found),
        f"The recommended lower bound is low for this stock: escapements held there have a {chance(risk)} chance of "
        "giving less than 70% of MSY, so it should be treated as a floor and not as a target."
        if risk
        else "",
    )


def _yields_seen(found: Findings) -> str:
    if not (seen := found.yields_short_of_the_curve):
        return ""
    mean = f"{significant(fmean(seen))} fish" if fmean(seen) > 0 else "nothing"
    return (
        f"The {several(len(seen), 'brood')} from within the recommended range yielded {mean} on average, well under "
        "what the curve expects there, so the curve may overstate yield."
    )


def _simulated(found: Findings) -> str:
    old, new = found.simulated.get("current"), found.simulated.get("recommended")
    if not (old and new and found.changes_range):
        return ""
    catch = _moves(old.catch, new.catch, f"the {new.average} catch")
    closed = f"the fishery would be closed in {chance(new.closed)} of years"
    closed += ", as now" if chance(old.closed) == chance(new.closed) else f" instead of {chance(old.closed)}"
    return f"In simulation, the change of goal {catch}, and {closed}."


def _yields(found: Findings) -> str:
    if not found.changes_range:
        return ""
    old, new = (found.measured(layer, "within", "mean_yield") for layer in ("current", "recommended"))
    if old is not None and new is not None:
        return (
            f"Broods spawned within the recommended range yielded {significant(new)} fish on average, against "
            f"{significant(old)} within the current one; a range that is chosen from these same broods will look "
            "better than it proves."
        ) + (
            " The comparison may reflect when the broods were spawned more than how many fish spawned, since the "
            "recent poor broods count against whichever range they fell in."
            if found.poor_run
            else ""
        )
    assert found.goal.current and found.goal.recommended
    yields = {}
    for side, was, now in zip(("lower", "upper"), found.goal.current, found.goal.recommended, strict=True):
        old, new = (found.measured(layer, side, "yield") for layer in ("current", "recommended"))
        if was != now and old is not None and new is not None:
            yields[side] = max(old, 0), max(new, 0)
    if len(yields) > 1 and all(_is_same(*each) for each in yields.values()):
        lead = "Little yield hangs on the change of goal"
        if found.change_is_within_doubt:
            lead = f"The change of goal is small beside the uncertainty in {S_MSY}, and little yield hangs on it"
        return f"{lead}: at both bounds, the expected yield stays about the same."
    if "upper" in yields and yields["upper"][0] == 0 < yields["upper"][1]:
        lower = f" It {_moves(*yields['lower'], 'that at the lower bound')}." if "lower" in yields else ""
        s_eq, bound = found.result.estimates.get("s_eq"), found.goal.current[1] or 0
        doubt = f", though the interval of {S_EQ} reaches beyond it" * bool(s_eq and (s_eq.upper or 0) > bound)
        return (
            f"At the current upper bound, the stock would not be expected to replace itself{doubt}; the change of goal "
            f"raises the expected yield at the upper bound to {significant(yields['upper'][1])} fish.{lower}"
        )
    names = zip(("the expected yield", "that"), yields, strict=False)
    moves = [_moves(*yields[side], f"{what} at the {side} bound") for what, side in names]
    return f"The change of goal {' and '.join(moves)}." if moves else ""


def _chances_at(found: Findings, side: str, **least_moves: float) -> str:
    """Each named chance at that bound, if it moves by at least so much."""
    told: list[str] = []
    for name, least in least_moves.items():
        old, new = (found.measured(layer, side, name) for layer in ("current", "recommended"))
        if old is not None and new is not None and chance(old) != chance(new) and abs(new - old) >= least:
            moves = f"{'rises' if new > old else 'falls'} from {chance(old)} to {chance(new)}"
            told.append(f"{'that' if told else 'the chance'} of at least 90% of {MAXIMA[name]} {moves}")
    return f"At the {side} bound, {', and '.join(told)}." if told else ""


def _is_same(old: float, new: float) -> bool:
    return abs(new - old) <= SAME_YIELD * old


def _moves(old: float, new: float, what: str) -> str:
    if _is_same(old, new):
        return f"leaves {what} about the same"
    was, now = (significant(each) if each else "nothing" for each in (old, new))
    return f"{'raises' if new > old else 'lowers'} {what} from {was} to {now}{' fish' * bool(new)}"


def _risks(found: Findings) -> str:
    told = []
    for name, words in (
        ("unneeded_action", "an unneeded restriction"),
        ("mistaken_inaction", "missing a real decline"),
    ):
        old, new = (found.measured(layer, "lower", name) for layer in ("current", "recommended"))
        if old is not None and new is not None and chance(old) != chance(new):
            told.append(f"the risk of {words} from {chance(old)} to {chance(new)}")
    return f"The change of goal takes {', and '.join(told)}." if told else ""


def _false_alarms(found: Findings) -> str:
    if not found.is_a_weak_alarm:
        return ""
    short, total = len(found.goal.years["recommended"]["below"]), len(found.goal.escapement)
    return (
        f"The bound is a weak alarm for this stock. It is above {so_many_of(short, total, 'escapements')} on record, "
        "and would often call for restrictions although the stock had not declined."
    )


def _restrictions(found: Findings) -> str:
    """What the recommended range would have made of the last escapements."""
    record, goal = found.record, found.goal
    if len(record.years) < FEWEST_TO_JUDGE or not (found.changes_range or goal.current is None):
        return ""
    assert goal.recommended
    short = record.below["recommended"]
    told = f"{of_the_last(short, record.years)} fell below the recommended lower bound"
    if goal.current is None:
        if short == len(goal.years["recommended"]["below"]) == 1:  # as a low percentile must have it
            return sentences("Only the smallest escapement on record is below the recommended range.", _excess(found))
        when = (
            "in every year" if short == len(record.years) else "often" if 2 * short >= len(record.years) else "at times"
        )
        meaning = f", so the goal would have called for less fishing {when}" if short else ""
        return sentences(f"{told.capitalize()}{meaning}.", _excess(found))
    if goal.current[0] == goal.recommended[0]:
        return sentences("The lower bound is unchanged, so weak runs would be managed as they are now.", _excess(found))
    was, is_higher = record.below["current"], goal.recommended[0] > goal.current[0]
    return sentences(
        "Raising the lower bound calls for more" if is_higher else "Reducing the lower bound calls for less",
        f"restraint in a weak run. {told.capitalize()},",
        f"{'as many as fell' if short else 'nor'} below the current one."
        if was == short
        else f"against {in_words(was) if was else 'none'} for the current one.",
        _excess(found),
    )


def _excess(found: Findings) -> str:
    record = found.record
    if found.overshot or 2 * (above := record.above["recommended"]) < len(record.years):
        return ""
    which = of_the_last(above, record.years)
    if found.bound_moves(1) > 0:
        return f"The upper bound rises; even so, {which} were above it."
    meaning = "so keeping within it would have taken more harvest in those years"
    return f"{which.capitalize()} were above the recommended range, {meaning}."
