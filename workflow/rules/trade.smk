# Trade policy: the baselines nafta, canada and us-sectors, and one result on each.

from spatialeq.sources.trade import canada as canada_files
from spatialeq.sources.trade import china as china_files
from spatialeq.sources.trade import nafta as nafta_files

trade = settings["trade"]
TRADE_PUBLISHED = CONFIG / "published-trade.csv"


include: "capital/sources.smk"


plan.table("trade/nafta", "sources.trade.nafta.read_nafta", *nafta_files.FILES)
plan.table("trade/china", "sources.trade.china.read_import_targets", china_files.FILE)
plan.table("canada/economy", "sources.trade.canada.read_economy", *canada_files.ECONOMY)
plan.table("canada/people", "sources.trade.canada.read_people", *canada_files.PEOPLE)
plan.table("canada/provinces", "sources.trade.canada.read_provinces", canada_files.OUTLINES)


if plan.synthetic:

    use rule step as demo_nafta with:
        output:
            files=list(map(plan.fetched, nafta_files.FILES)),
        params:
            plan.step("demo.open_economies.write_nafta", seed=settings["seed"]),

    use rule step as demo_canada with:
        output:
            economy=list(map(plan.fetched, canada_files.ECONOMY)),
            people=list(map(plan.fetched, canada_files.PEOPLE)),
            outlines=plan.fetched(canada_files.OUTLINES),
        params:
            plan.step("demo.open_economies.write_canada", seed=settings["seed"]),

    use rule step as demo_import_targets with:
        output:
            file=plan.fetched(china_files.FILE),
        params:
            plan.step("demo.open_economies.write_import_targets"),


use rule step as trade_nafta_baseline with:
    input:
        tidy=plan.tidy("trade/nafta"),
    output:
        folder=directory(plan.baseline("nafta", "trade")),
    params:
        plan.step("trade.steps.write_nafta"),


use rule step as trade_canada_baseline with:
    input:
        **{name: plan.tidy(f"canada/{name}") for name in ("economy", "people", "provinces")},
    output:
        folder=directory(plan.baseline("canada", "trade")),
    params:
        plan.step("trade.steps.write_canada"),


use rule step as trade_us_baseline with:
    input:
        trade=plan.tidy("trade/cdp_trade"),
        technology=plan.tidy("trade/cdp_technology"),
        moves=plan.tidy("trade/ruv_migration"),
        workers=plan.tidy("trade/ruv_workers"),
        county_flows=irs_county(2000),
        shapes=plan.tidy("census/outlines"),
    output:
        folder=directory(plan.baseline("us-sectors", "trade")),
    resources:
        **needs(memory_mb=1000, minutes=2),
    params:
        plan.step("trade.steps.write_us_sectors"),


use rule step as trade_nafta with:
    input:
        baseline=plan.baseline("nafta", "trade", "default"),
        published=ancient(str(TRADE_PUBLISHED)),
    output:
        **plan.sheet("trade/nafta", tables=["nafta"]),
    params:
        plan.step("trade.steps.show_nafta"),
        sha256(TRADE_PUBLISHED),


use rule step as trade_china with:
    input:
        baseline=plan.baseline("us-sectors", "trade", "default"),
        targets=plan.tidy("trade/china"),
        published=ancient(str(TRADE_PUBLISHED)),
    output:
        **plan.sheet(
            "trade/china", figures=["china"], tables=["china", "china_by_state", "china_by_sector"]
        ),
    resources:
        **needs(memory_mb=1500, minutes=15),
    params:
        plan.step(
            "trade.steps.show_china", exporter=trade["exporter"], years=trade["build_up_years"]
        ),
        sha256(TRADE_PUBLISHED),


use rule step as trade_canada with:
    input:
        baseline=plan.baseline("canada", "trade", "default"),
    output:
        **plan.sheet("trade/canada", figures=["canada"], tables=["canada"]),
    params:
        plan.step("trade.steps.show_canada", rate=trade["tariff"]),
