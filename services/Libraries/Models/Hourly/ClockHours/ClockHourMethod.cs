using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Google.Protobuf;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.ClockHours;

/// <summary>One clock hour's regression.</summary>
internal interface IHourRule
{
    IMessage Saved { get; }

    double Predict(double[] features);
}

/// <summary>
/// The scheme of Najibi et al. (2022): a regression for each clock hour on the last weeks, refitted daily, whose
/// forecasts are fed back as load.
/// </summary>
internal abstract class ClockHourMethod : IHourlyMethod
{
    public abstract string Name { get; }

    public abstract string Summary { get; }

    public abstract IReadOnlyList<Setting> Settings { get; }

    public int RefitDays => 1;

    public int TrainingDays(MethodSettings settings) =>
        TrainingRows.DaysOf(settings) + (2 * Features.Year / HoursPerDay) + 1;

    public Fitted<IHourlyModel> Fit(HourlySeries history, FitContext context)
    {
        var fitHour = Fitter(context);
        var wanted = Wanted(context.Settings);
        var window = HourlyWindow.Of(history);
        var hours = TrainingRows.LastDays(window, TrainingRows.DaysOf(context.Settings));
        var features = Features.Available(wanted, window, hours);
        var tables = Tabulate(features, window, hours);
        if (tables.Any(table => table.Rows.Length < TrainingRows.FewestDays))
        {
            // The gaps of several columns may add up, and recent load alone may still do.
            features.RemoveAll(Features.IsOptional);
            tables = Tabulate(features, window, hours);
        }

        RequireEnoughDays(tables, features);
        var rules = new IHourRule[tables.Length];
        Parallel.For(0, rules.Length, context.Parallel, hour => rules[hour] = fitHour(tables[hour]));

        var dropped = wanted
            .Except(features)
            .Where(feature => feature.Input.Length == 0 || history.Inputs.ContainsKey(feature.Input))
            .Select(feature =>
                feature.Input.Length > 0 ? feature.Input : $"the load of {feature.Lag / HoursPerDay} days earlier"
            )
            .Distinct();
        var names = string.Join(", ", features.Select(Features.Name));
        var report = new ModelReport
        {
            Formula = $"L(t) = f({names}), with one f for each clock hour",
            Parameters =
            [
                .. context.Settings.Values.Select(setting => (setting.Key, setting.Value)),
                .. Describe(rules),
            ],
            Findings = [.. dropped.Select(input => TrainingRows.Dropped(Name, input))],
        };
        return new(new Model(features, rules), report);
    }

    public IModel Load(int formatVersion, ReadOnlySpan<byte> saved)
    {
        var model = SavedClockHours.Parser.ParseFrom(saved);
        return new Model(model.Features, [.. model.Rules.Select(LoadRule)]);
    }

    protected virtual IReadOnlyList<SavedFeature> Wanted(MethodSettings settings) =>
        [
            .. Features.Conditions.Where(feature =>
                feature.Input != InputNames.Price || settings.Flag(Features.UsePrice.Name)
            ),
        ];

    /// <summary>
    /// Reads the settings, and returns what fits one clock hour. That is called from several threads.
    /// </summary>
    protected abstract Func<TrainingRows, IHourRule> Fitter(FitContext context);

    protected abstract IHourRule LoadRule(ByteString saved);

    protected virtual IEnumerable<(string Name, string Value)> Describe(IReadOnlyList<IHourRule> rules) => [];

    private static TrainingRows[] Tabulate(List<SavedFeature> features, HourlyWindow history, int[] hours)
    {
        var byClock = hours.ToLookup(history.Hour);
        return
        [
            .. Enumerable
                .Range(0, HoursPerDay)
                .Select(hour =>
                    TrainingRows.Of(history, byClock[hour], t => Features.Row(features, history, t, standInWeeks: 0))
                ),
        ];
    }

    private void RequireEnoughDays(TrainingRows[] tables, List<SavedFeature> features)
    {
        var (hour, thinnest) = tables.Index().MinBy(table => table.Item.Rows.Length);
        if (thinnest.Rows.Length < TrainingRows.FewestDays)
        {
            var divides = features.Exists(feature => feature.Kind == SavedFeature.Types.Kind.ScaledLoad);
            var condition = divides ? "known and positive" : "known";
            var found = $"{hour:00}:00 has only {thinnest.Rows.Length} days whose lags are all {condition}";
            throw TrainingRows.TooFew(Name, found, TrainingRows.FewestDays + 2);
        }
    }

    private sealed class Model(IReadOnlyList<SavedFeature> features, IHourRule[] rules) : IHourlyModel
    {
        public int HistoryHours { get; } =
            features.Max(feature => feature.Lag) + (Features.StandInWeeks * HoursPerWeek) + 2;

        public IReadOnlyList<string> Inputs { get; } =
        [.. features.Select(feature => feature.Input).Where(input => input.Length > 0).Distinct()];

        public byte[] Save() =>
            new SavedClockHours
            {
                Features = { features },
                Rules = { rules.Select(rule => rule.Saved.ToByteString()) },
            }.ToByteArray();

        public void Forecast(ReadOnlySpan<double> state, HourlyWindow window)
        {
            double? priceTrend = Inputs.Contains(InputNames.Price) ? Prices.Trend(window) : null;
            for (var t = window.Origin; t < window.Count; t++)
            {
                var row = Features.Row(features, window, t, Features.StandInWeeks);
                window.Load[t] = Array.TrueForAll(row, double.IsFinite)
                    ? rules[window.Hour(t)].Predict(row)
                    : double.NaN;
                if (priceTrend is { } trend)
                {
                    Prices.ForecastHour(window, t, trend);
                }
            }
        }
    }
}
