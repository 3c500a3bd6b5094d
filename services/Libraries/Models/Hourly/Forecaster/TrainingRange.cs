using Forecasting.Series.Data;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>The extremes of the history that a model was trained on.</summary>
internal sealed partial class SavedTrainingRange
{
    /// <summary>A record is broken by this many degrees every few years, and models cope with that.</summary>
    public const double ToleranceCelsius = 1;

    /// <summary>The extremes of a history, and of an earlier range if there is one.</summary>
    public static SavedTrainingRange Of(HourlySeries history, SavedTrainingRange? earlier = null)
    {
        var celsius = history.Inputs.GetValueOrDefault(InputNames.Temperature, []);
        return new()
        {
            LeastLoad = history.Load.Aggregate(earlier?.LeastLoad ?? double.NaN, double.MinNumber),
            LeastCelsius = celsius.Aggregate(earlier?.LeastCelsius ?? double.NaN, double.MinNumber),
            MostCelsius = celsius.Aggregate(earlier?.MostCelsius ?? double.NaN, double.MaxNumber),
        };
    }

    /// <summary>
    /// The degrees by which a temperature lies beyond the range and its tolerance: positive for heat, negative for
    /// cold, and otherwise 0.
    /// </summary>
    public double DegreesBeyond(double celsius)
    {
        var heat = celsius - (MostCelsius + ToleranceCelsius);
        var cold = celsius - (LeastCelsius - ToleranceCelsius);
        return double.MaxNumber(heat, 0) + double.MinNumber(cold, 0);
    }
}
