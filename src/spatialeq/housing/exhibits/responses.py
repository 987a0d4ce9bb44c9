"""The impulse responses, and the shocked states' own: Figures 6, 9, 12 and others."""

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from spatialeq.housing.exhibits import drawing, spillovers
from spatialeq.housing.exhibits.drawing import CALIBRATIONS, COLOURS, DASHES, LABELS, STATE_NAMES
from spatialeq.housing.exhibits.maps import draw_maps
from spatialeq.housing.exhibits.numbering import KINDS, figure_file, figure_number
from spatialeq.housing.model.responses import response_time
from spatialeq.housing.settings import Simulation
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import PALETTE


def by_calibration(parts: dict[str, xr.Dataset]) -> xr.Dataset:
    """The calibrations' results as one, with each one's remarks."""
    remarks = (f"{CALIBRATIONS[k]}: {x.remarks}" for k, x in parts.items() if x.attrs["remarks"])
    joined = xr.concat(list(parts.values()), "calibration").assign_coords(calibration=list(parts))
    method = f"Means of {joined.attrs['replications']:,} replications from the balanced path."
    return joined.assign_attrs(note=" ".join([method, *remarks]))


def show_responses(
    responses: dict[str, xr.Dataset], panel: xr.Dataset, simulation: Simulation, sheet: Sheet
) -> None:
    solved, distance = by_calibration(responses), panel["distance"]
    sizes = {"productivity": simulation.productivity_shock, "land": simulation.land_shock}

    def show(
        name: str, figure: Figure, data: xr.DataArray | xr.Dataset, title: str, note: str = ""
    ) -> None:
        table, number = data.reset_coords(drop=True).to_dataframe(), figure_number(name)
        note = f"{note} {solved.attrs['note']}".strip()
        sheet.figure(figure_file(name), figure, table, number=number, title=title, note=note)

    own = {}
    for state in simulation.states:
        others = list(distance.sel(origin=state).to_pandas().sort_values().index.drop(state))
        for kind, label in KINDS.items():
            stem = f"{state.lower()}_{kind}"
            one = solved[["response", "error"]].sel(shock=f"{state} {kind}")
            shock = f"a {100 * sizes[kind]:g}% {label} shock in {STATE_NAMES[state]}"
            own[state, kind] = home = one.sel(location=state, drop=True)
            note = "Shading, mostly thinner than the lines, is two Monte Carlo errors either side."
            show(f"{stem}_own", _draw_own(home), home, f"The state's own response to {shock}", note)
            abroad = one["response"].sel(location=others, variable=spillovers.VARIABLES)
            snapshots = spillovers.snapshots(abroad)
            figure = spillovers.draw_snapshots(snapshots, state)
            show(f"{stem}_others", figure, snapshots, f"Other states' responses to {shock}")
            if state != simulation.states[0]:
                continue
            times = response_time(abroad).rename("response_time")
            note = f"Eq. 73, cut off at {simulation.years} years."
            figure = spillovers.draw_times(times, state)
            show(f"{stem}_times", figure, times, f"Other states' response times to {shock}", note)
            peaks = spillovers.extremes(abroad)
            figure = spillovers.draw_extremes(peaks, state)
            show(f"{stem}_extremes", figure, peaks, f"Size and speed of responses to {shock}")
            if kind == "productivity":
                figure = spillovers.draw_all_years(abroad)
                show(f"{stem}_paths", figure, abroad, f"Every state's response to {shock}")

    compared = xr.concat([x["response"].drop_vars("shock") for x in own.values()], "shock")
    compared = compared.assign_coords(shock=solved["shock"])
    figure = _draw_compared(compared, simulation.states)
    show("states_compared", figure, compared, "States' responses to their own shocks")
    falls = spillovers.extremes(solved["response"].sel(variable="population"))["extreme"]
    note = "Each state is one tile. The shocked state is black. Colours are on a log scale."
    title = "Where people come from: the deepest fall in population"
    show("maps", draw_maps(falls), falls, title, note)
    title = "The shocked states' own responses, at their largest"
    sheet.table("responses", _peak_table(own), title=title, note=solved.attrs["note"])
    _show_times(solved, simulation, sheet)


def _draw_own(home: xr.Dataset) -> Figure:
    figure, axes = drawing.panels(2, 3, 4.6, sharex=True)
    for ax, variable in zip(axes.flat, drawing.OWN, strict=True):
        for name, label in CALIBRATIONS.items():
            one = home.sel(calibration=name, variable=variable)
            year, mean, error = (one[key].to_numpy() for key in ("year", "response", "error"))
            ax.plot(year, mean, DASHES[name], color=COLOURS[name], label=label)
            band = mean - 2 * error, mean + 2 * error
            ax.fill_between(year, *band, color=COLOURS[name], alpha=0.25, lw=0)
        drawing.label_response(ax, variable)
    return drawing.finish(figure, drawing.YEARS_AXIS)


def _draw_compared(own: xr.DataArray, states: list[str]) -> Figure:
    figure, axes = drawing.panels(2, 3, 5, sharex=True)
    for row, kind in zip(axes, KINDS, strict=True):
        for ax, variable in zip(row, ("net_migration", "price", "stock"), strict=True):
            for number, state in enumerate(states):
                for name, dashes in DASHES.items():
                    line = own.sel(calibration=name, shock=f"{state} {kind}", variable=variable)
                    colour, legend = PALETTE[number % len(PALETTE)], f"{STATE_NAMES[state]}, {name}"
                    ax.plot(own["year"], line, dashes, color=colour, lw=1.2, label=legend)
            drawing.label_response(ax, variable, kind)
    return drawing.finish(figure, drawing.YEARS_AXIS, columns=min(len(states), 4))


def _peak_table(own: dict[tuple[str, str], xr.Dataset]) -> pd.DataFrame:
    rows = {}
    for (state, kind), home in own.items():
        peak = home.isel(year=abs(home["response"]).argmax("year")).reset_coords("year")
        peak["time"] = response_time(home["response"])
        shown = peak[["response", "error", "year", "time"]].sel(variable=["population", "price"])
        rows[state, kind] = shown.reset_coords(drop=True).to_dataframe(["variable", "calibration"])
    table = pd.concat(rows).rename(index=LABELS, level="variable")
    table = table.rename_axis(["State", "Shock", "Variable", "Calibration"])
    return table.set_axis(["Peak, %", "Monte Carlo error", "Year", "Response time"], axis=1)


def _show_times(solved: xr.Dataset, simulation: Simulation, sheet: Sheet) -> None:
    """Other states' response times, to show what cutting off eq. 73's sums does."""
    long = solved["long_response_time"].rename(first_shock="shock")
    times = {
        simulation.years: response_time(solved["response"].sel(shock=long["shock"])),
        int(solved.attrs["long_years"]): long,
    }
    home, columns = simulation.states[0], {}
    for years, values in times.items():
        others = values.sel(variable="population", drop=True).drop_sel(location=home)
        for word, value in ("Least", others.min), ("Mean", others.mean), ("Most", others.max):
            columns[f"{word}, over {years} years"] = value("location").to_series()
    sheet.table(
        "response_times",
        pd.DataFrame(columns).rename_axis(["Calibration", "Shock"]),
        title="The response time of other states' population, in years",
        note="Eq. 73 sums over all years, and the paper does not say where it stops. The longer "
        "horizon is simulated without other shocks.",
    )
