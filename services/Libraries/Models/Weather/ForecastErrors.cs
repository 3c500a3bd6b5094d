using Forecasting.Models.Numerics;
using NodaTime;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Weather;

/// <summary>One issued value of a variable, with what its errors are measured against.</summary>
/// <param name="Value">What was issued.</param>
/// <param name="Lead">How long before its hour.</param>
/// <param name="ClockHour">That hour on the local clock.</param>
/// <param name="Normal">The normal value of that hour, or NaN.</param>
/// <param name="Deviation">How far the weather usually is from that.</param>
internal readonly record struct IssuedValue(
    double Value,
    Duration Lead,
    int ClockHour,
    double Normal,
    double Deviation
);

/// <summary>
/// Learns the bias and the error of weather forecasts by lead, as model output statistics do (Glahn and Lowry, 1972).
/// The bias is a regression on the clock hour and on how unusual the forecast is, and slowly forgets.
/// </summary>
internal sealed class ForecastErrors(IEnumerable<SavedForecastErrors> saved)
{
    private const int Terms = 6;
    private const double HalfLifeHours = 60 * HoursPerDay;

    /// <summary>No bias counts as this many hours. Neighbouring hours share their errors, so it is only days.</summary>
    private const double PriorHours = 4 * HoursPerDay;

    /// <summary>An error beyond this many of the weather's own deviations is a slip, and counts as no more.</summary>
    private const double LargestError = 2;

    private const double UsualPersistence = 0.8;
    private const double MostPersistence = 0.98;

    /// <summary>The lead at which each band ends, in hours. A forecast issued at noon has tomorrow in one.</summary>
    private static readonly int[] s_bandEnds = [12, 36, 60, 108, 180, int.MaxValue];

    private static readonly double s_forgetting = Math.Pow(0.5, 1 / HalfLifeHours);

    private readonly Dictionary<(string Variable, int Band), SavedForecastErrors> _bands = saved.ToDictionary(
        band => (band.Variable, band.Band),
        band => band.Clone()
    );

    /// <summary>The shortest lead of each band.</summary>
    public static IEnumerable<Duration> BandStarts { get; } =
    [.. s_bandEnds.SkipLast(1).Prepend(0).Select(hours => Duration.FromHours(hours))];

    public IEnumerable<SavedForecastErrors> Saved => _bands.Values;

    public static int BandOf(Duration lead) => Array.FindIndex(s_bandEnds, end => lead.TotalHours < end);

    /// <summary>A variable's bias and error by lead, as a report lists them.</summary>
    /// <param name="variable">The variable.</param>
    /// <param name="deviation">How far it usually is from normal.</param>
    public IEnumerable<(string Name, string Value)> ParametersOf(string variable, double deviation)
    {
        foreach (var band in Saved.Where(band => band.Variable == variable).OrderBy(band => band.Band))
        {
            var from = s_bandEnds.ElementAtOrDefault(band.Band - 1);
            var leads = band.Band == s_bandEnds.Length - 1 ? $"over {from}" : $"{from} to {s_bandEnds[band.Band]}";
            var correction = deviation * band.Moments[0] / band.Count;
            var error = deviation * Math.Sqrt(band.Squares / band.Count);
            yield return (
                $"{variable} issued {leads} h ahead",
                $"bias {-correction:+0.0;-0.0}, error ±{error:F1} once corrected"
            );
        }
    }

    public void Learn(string variable, IssuedValue issued, double measured)
    {
        if (!(issued.Deviation > 0))
        {
            return;
        }

        var band = BandFor(variable, BandOf(issued.Lead));
        Span<double> terms = stackalloc double[Terms];
        WriteTerms(issued, terms);
        var error = Math.Clamp((measured - issued.Value) / issued.Deviation, -LargestError, LargestError);
        var left = error - Bias(band, terms);
        band.Squares = (s_forgetting * band.Squares) + (left * left);
        band.Products = (s_forgetting * band.Products) + (left * band.LastError);
        band.LastError = left;
        band.Count = (s_forgetting * band.Count) + 1;

        Span<double> penalised = stackalloc double[Terms * Terms];
        Span<double> coefficients = stackalloc double[Terms];
        for (var i = 0; i < Terms; i++)
        {
            band.Moments[i] = (s_forgetting * band.Moments[i]) + (terms[i] * error);
            coefficients[i] = band.Moments[i];
            for (var j = 0; j <= i; j++)
            {
                var cell = (i * Terms) + j;
                band.Gram[cell] = (s_forgetting * band.Gram[cell]) + (terms[i] * terms[j]);
                penalised[cell] = band.Gram[cell] + (i == j ? PriorHours : 0);
            }
        }

        Cholesky.Solve(penalised, coefficients);
        for (var i = 0; i < Terms; i++)
        {
            band.Coefficients[i] = coefficients[i];
        }
    }

    /// <summary>An issued value, corrected for the bias that such values have had.</summary>
    public double Corrected(string variable, IssuedValue issued)
    {
        if (!_bands.TryGetValue((variable, BandOf(issued.Lead)), out var band))
        {
            return issued.Value;
        }

        Span<double> terms = stackalloc double[Terms];
        WriteTerms(issued, terms);
        return issued.Value + (issued.Deviation * Bias(band, terms));
    }

    /// <summary>The standard error of a corrected value: what was assumed, until enough has been seen.</summary>
    public double StandardError(string variable, IssuedValue issued, double assumed)
    {
        if (!_bands.TryGetValue((variable, BandOf(issued.Lead)), out var band))
        {
            return assumed;
        }

        var squares = (band.Squares * issued.Deviation * issued.Deviation) + (PriorHours * assumed * assumed);
        return Math.Sqrt(squares / (band.Count + PriorHours));
    }

    /// <summary>The share of a corrected value's error that is still there an hour later.</summary>
    public double Persistence(string variable, Duration lead)
    {
        if (!_bands.TryGetValue((variable, BandOf(lead)), out var band) || band.Squares == 0)
        {
            return UsualPersistence;
        }

        var own = Math.Clamp(band.Products / band.Squares, 0, MostPersistence);
        return double.Lerp(UsualPersistence, own, band.Count / (band.Count + HoursPerDay));
    }

    private static void WriteTerms(IssuedValue issued, Span<double> terms)
    {
        var angle = Math.Tau * issued.ClockHour / HoursPerDay;
        var anomaly = (issued.Value - issued.Normal) / issued.Deviation;
        terms[0] = 1;
        (terms[1], terms[2]) = Math.SinCos(angle);
        (terms[3], terms[4]) = Math.SinCos(2 * angle);
        terms[5] = double.IsFinite(anomaly) ? Math.Clamp(anomaly, -3, 3) : 0;
    }

    private static double Bias(SavedForecastErrors band, ReadOnlySpan<double> terms)
    {
        var bias = 0.0;
        for (var i = 0; i < Terms; i++)
        {
            bias += band.Coefficients[i] * terms[i];
        }

        return bias;
    }

    private SavedForecastErrors BandFor(string variable, int band)
    {
        if (!_bands.TryGetValue((variable, band), out var found))
        {
            found = new()
            {
                Variable = variable,
                Band = band,
                Gram = { new double[Terms * Terms] },
                Moments = { new double[Terms] },
                Coefficients = { new double[Terms] },
            };
            _bands[(variable, band)] = found;
        }

        return found;
    }
}
