using Forecasting.Cli.Output;
using Forecasting.Cli.Planning;
using Forecasting.V1;

namespace Forecasting.Cli.Reports;

/// <summary>The steps from the last peak that was metered to the last year's median, which add up exactly.</summary>
internal sealed class OutlookBridge
{
    private readonly string _unit;
    private readonly List<BridgeStep> _steps = [];

    public OutlookBridge(SeriesOutlook series)
    {
        _unit = series.History.Unit;
        var last = series.Coming(SeriesOutlook.Year, Measure.Peak)[^1];
        if (series.Past(SeriesOutlook.Year, Measure.Peak).LastOrDefault() is not { } today)
        {
            return;
        }

        _steps.Add(new($"the peak of {today.Year}", Change: null, today.Actual));
        Add("to normal weather", today.Normalised - today.Actual);
        Add("growth", last.Gross - (today.Normalised - today.Additions.Sum(built => built.Value)));
        foreach (var name in new AdditionColumns(last.Additions).Additions)
        {
            Add(name, AdditionColumns.EffectOf(name, last.Additions) - AdditionColumns.EffectOf(name, today.Additions));
        }

        _steps.Add(new($"the median of {last.Year}", Change: null, last.Forecast));

        void Add(string name, double change) => _steps.Add(new(name, change, _steps[^1].Peak + change));
    }

    /// <summary>Steps are numbered along the axis and named in the key, where a user's text is escaped.</summary>
    public Chart Chart()
    {
        var traces = _steps.Select((step, index) => TraceOf(step, number: index + 1));
        return new($"The bridge{Report.In(_unit)}", "step", Scale.Whole, [.. traces]) { Wide = true };
    }

    public Table Table() =>
        Output.Table.Of(["step", "what", "change", "peak"], _steps.Index(), step =>
            [step.Index + 1, step.Item.Name, step.Item.Change, step.Item.Peak]
        );

    private static Trace TraceOf(BridgeStep step, int number)
    {
        var name = $"{number} {step.Name}";
        if (step.Change is not { } change)
        {
            return new(name, Mark.Dots, Reports.Chart.Ink, [(number, step.Peak)]);
        }

        return new(
            name,
            Mark.Bar,
            change < 0 ? Reports.Chart.Green : Reports.Chart.Red,
            [(number, step.Peak - change), (number, step.Peak)]
        );
    }

    private sealed record BridgeStep(string Name, double? Change, double Peak);
}
