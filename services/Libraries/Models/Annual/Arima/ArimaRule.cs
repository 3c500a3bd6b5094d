using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using Google.Protobuf;

namespace Forecasting.Models.Annual.Arima;

/// <summary>A fitted ARIMA model.</summary>
internal sealed class ArimaRule(SavedArima saved) : IAnnualRule
{
    public double[] Ar => Process(0).Ar;

    public double[] Ma => Process(0).Ma;

    public double Drift => saved.Drift;

    public double Variance => saved.Variance;

    public int AutocorrelationTerms => saved.ArPartials.Count + saved.MaPartials.Count;

    /// <summary>The weights on past years, the latest first, once the differences are multiplied out.</summary>
    public double[] WeightsOnLoad =>
        Enumerable
            .Range(0, saved.Differences)
            .Aggregate(Ar, (weights, _) =>
                [.. weights.Append(0).Zip(weights.Prepend(-1), (own, before) => own - before)]
            );

    public double[] FittedValues(double[] load)
    {
        var errors = Filter(load, 0).Errors;
        return
        [
            .. load.Select((value, t) => t < saved.Differences ? double.NaN : value - errors[t - saved.Differences]),
        ];
    }

    public IReadOnlyList<YearDistribution> Forecast(double[] load, int horizon)
    {
        var path = Filter(load, horizon).Values[^horizon..].Select(value => value + saved.Drift).ToArray();
        for (var d = saved.Differences - 1; d >= 0; d--)
        {
            var level = Years.Difference(load, d)[^1];
            for (var h = 0; h < horizon; h++)
            {
                level += path[h];
                path[h] = level;
            }
        }

        var psi = new double[horizon];
        Arma.ImpulseResponse(WeightsOnLoad, Ma, psi);
        var years = new YearDistribution[horizon];
        var variance = 0.0;
        for (var h = 0; h < horizon; h++)
        {
            variance += saved.Variance * psi[h] * psi[h];
            years[h] = new(path[h], Math.Sqrt(variance));
        }

        return years;
    }

    public byte[] Save() => saved.ToByteArray();

    private Arma Process(int length)
    {
        var process = new Arma(saved.ArPartials.Count, saved.MaPartials.Count, length);
        process.SetPartials([.. saved.ArPartials], [.. saved.MaPartials]);
        return process;
    }

    private (double[] Values, double[] Errors) Filter(double[] load, int horizon)
    {
        double[] values =
        [
            .. Years.Difference(load, saved.Differences).Select(value => value - saved.Drift),
            .. new double[horizon],
        ];
        var errors = new double[values.Length];
        var process = Process(values.Length);
        process.Factor();
        process.Filter(values, errors, values.Length - horizon);
        return (values, errors);
    }
}
