using System.CommandLine;
using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.Cli.Reports;
using Forecasting.Cli.Running;
using Forecasting.V1;

namespace Forecasting.Cli.Planning;

/// <summary><c>forecast outlook</c>: energy, peaks and hours for years ahead, under past weather.</summary>
internal sealed class OutlookCommand : OutlookCommandBase
{
    /// <summary>A report draws the typical year only up to this many series, since every one's is sent.</summary>
    private const int MostSeriesWithHours = 20;

    private readonly Option<int?> _origin;
    private readonly Option<string> _by;
    private readonly Option<string> _quantiles;
    private readonly ReportOption _report;
    private readonly OutputClock _clock;

    public OutlookCommand()
        : base(
            isBacktest: false,
            "Forecast energy and the 50/50 and 90/10 peaks for years ahead, from hours with temperature.",
            "outlook load.csv --timezone America/Toronto --holidays CA-ON --report outlook.html"
        )
    {
        _origin = Flag<int?>(
            "--origin",
            "YEAR",
            "The first year to forecast, hiding what follows (default: after the last whole one)."
        );
        _by = Flag<string>(
                "--by",
                "",
                "A row for each season (the default), month or hour, or the history or the ratings."
            )
            .AcceptOnlyFromAmong("season", "month", "hour", "history", "rating");
        _quantiles = ForecastFlags.AddQuantiles(this);
        _report = new(this);
        _clock = new(this);
        Input.AddTo(this, withYears: false);
        Input.AddHierarchyTo(this);
    }

    protected override void Complete(Invocation invocation, OutlookPlan plan)
    {
        _report.Check(invocation);
        _clock.Check(invocation);
        if (invocation.Value(_by) == "rating")
        {
            Assumptions.RequireRatings(invocation);
        }

        plan.OriginYear = invocation.Value(_origin) ?? 0;
        plan.QuantileLevels.AddRange(ForecastFlags.Levels(invocation.Value(_quantiles)));
        plan.Hourly = invocation.Value(_by) == "hour" ? OutlookHourly.Quantiles : OutlookHourly.Unspecified;
    }

    protected override void Prepare(Invocation invocation, OutlookRequest request)
    {
        var series =
            request.SeriesIds.Count + request.Data.Select(part => part.Series?.Id).OfType<string>().Distinct().Count();
        if (
            _report.IsWanted(invocation)
            && series <= MostSeriesWithHours
            && request.Plan.Hourly == OutlookHourly.Unspecified
        )
        {
            request.Plan.Hourly = OutlookHourly.Profile;
        }
    }

    protected override Answer Present(Invocation invocation, OutlookRun run)
    {
        var tables = new OutlookTables(run.Results, run.Plan.QuantileLevels);
        var by = invocation.Value(_by) ?? "season";
        var table = by switch
        {
            "month" => tables.Months(),
            "hour" => tables.Hours(zone => _clock.For(invocation, zone)),
            "history" => tables.History(),
            "rating" => AssumptionTables.Ratings(run.Results),
            _ => tables.Seasons(),
        };
        var answer = new Answer(table, run.Results)
        {
            Findings = run.Findings,
            Drawn = by == "season" ? OutlookView.Of(run) : ForecastTables.Readable(table),
            Sheets = Sheets(new(by, table), tables, run),
        };
        answer = _report.AddTo(answer, invocation, run.Read, () => OutlookReport.Of(run));
        if (run.Plan.Hourly != OutlookHourly.Profile)
        {
            return answer;
        }

        // Only the report asked for the hours.
        var asked = run.Results.Clone();
        asked.OutlookHours.Clear();
        return answer with { Json = asked };
    }

    /// <summary>The table that was asked for, and then the rest of what a filing needs.</summary>
    private static List<Sheet> Sheets(Sheet asked, OutlookTables tables, OutlookRun run)
    {
        Sheet[] all =
        [
            asked,
            new("season", tables.Seasons()),
            new("month", tables.Months()),
            new("history", tables.History()),
            new("rating", AssumptionTables.Ratings(run.Results)),
            new("model", AssumptionTables.Models(run.Results)),
            .. AssumptionTables.Sheets(run.Plan.Assumptions),
        ];
        return [.. all.DistinctBy(sheet => sheet.Name).Where(sheet => sheet == asked || sheet.Table.Rows.Any())];
    }
}
