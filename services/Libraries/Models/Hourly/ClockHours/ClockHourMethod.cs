using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using Google.Protobuf;

namespace Forecasting.Models.Hourly.ClockHours;

/// <summary>One clock hour's regression.</summary>
internal interface IHourRule
{
    IMessage Saved { get; }

    double Predict(double[] features);
}

/// <summary>The scheme of Najibi et al. (2022): a regression for each clock hour on the last weeks, refitted daily, whose forecasts are fed back as load.</summary>
internal abstract class ClockHourMethod : IHourlyMethod
{
    public abstract string Name { get; }

    public abstract string Summary { get; }

    public abstract IReadOnlyList<Setting> Settings { get; }

    public int RefitDays => 1;

    public int TrainingDays(MethodSettings settings) => TrainingRows.DaysOf(settings) + (2 * Features.Year / 24) + 1;

    public Fitted<IHourlyModel> Fit(HourlySeries history, FitContext context)
    {
        var (fit, wanted, window) = (Fitter(context), Wanted(context.Settings), HourlyWindow.Of(history));
        var hours = TrainingRows.LastDays(window, TrainingRows.DaysOf(context.Settings));
        var features = Features.Available(wanted, window, hours);
        var tables = Tabulate(features, window, hours);
        if (tables.Any(table => table.Rows.Length < TrainingRows.FewestDays))
        {
            // The gaps of several columns may add up, and recent load alone may still do.
            features.RemoveAll(feature => feature.Lag >= Features.Year || feature.Input.Length > 0);
            tables = Tabulate(features, window, hours);
        }

        if (
            tables.Index().MinBy(hour => hour.Item.Rows.Length) is
            { Item.Rows.Length: < TrainingRows.FewestDays } thinnest
        )
        {
            var divisors = features.Exists(feature => feature.Kind == SavedFeature.Types.Kind.ScaledLoad)
                ? " and positive"
                : "";
            throw TrainingRows.TooFew(
                Name,
                $"{thinnest.Index:00}:00 has only {thinnest.Item.Rows.Length} days whose lags are all known{divisors}",
                TrainingRows.FewestDays + 2
            );
        }

        var rules = new IHourRule[tables.Length];
        Parallel.For(0, rules.Length, context.Parallel, hour => rules[hour] = fit(tables[hour]));
        var unused = wanted
            .Except(features)
            .Where(feature => feature.Input.Length == 0 || history.Inputs.ContainsKey(feature.Input));
        return new(
            new Model(features, rules),
            new()
            {
                Formula =
                    $"L(t) = f({string.Join(", ", features.Select(Features.Name))}), with one f for each clock hour",
                Parameters =
                [
                    .. context.Settings.Values.Select(setting => (setting.Key, setting.Value)),
                    .. Describe(rules),
                ],
                Findings =
                [
                    .. unused
                        .Select(feature =>
                            feature.Input.Length > 0 ? feature.Input : $"the load of {feature.Lag / 24} days earlier"
                        )
                        .Distinct()
                        .Select(input => TrainingRows.Dropped(Name, input)),
                ],
            }
        );
    }

    public IModel Load(ReadOnlySpan<byte> saved)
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

    /// <summary>Reads the settings, and returns what fits one clock hour. That is called from several threads.</summary>
    protected abstract Func<TrainingRows, IHourRule> Fitter(FitContext context);

    protected abstract IHourRule LoadRule(ByteString saved);

    protected virtual IEnumerable<(string Name, string Value)> Describe(IReadOnlyList<IHourRule> rules) => [];

    private static TrainingRows[] Tabulate(List<SavedFeature> features, HourlyWindow history, int[] hours)
    {
        var byClock = hours.ToLookup(history.Hour);
        return
        [
            .. Enumerable
                .Range(0, 24)
                .Select(hour =>
                    TrainingRows.Of(history, byClock[hour], t => Features.Row(features, history, t, standInWeeks: 0))
                ),
        ];
    }

    private sealed class Model(IReadOnlyList<SavedFeature> features, IHourRule[] rules) : IHourlyModel
    {
        public int HistoryHours { get; } = features.Max(feature => feature.Lag) + (Features.StandInWeeks * 168) + 2;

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
                    Prices.Step(window, t, trend);
                }
            }
        }
    }
}
