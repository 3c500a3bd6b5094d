namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>Where an hour's temperature came from.</summary>
internal enum WeatherSource
{
    /// <summary>It was issued, or is on record, so that a later replay of the hour will see the same value.</summary>
    Kept,

    /// <summary>It was given with no issue time, and a measurement will replace it.</summary>
    Passing,
    Normal,
}

/// <summary>How wrong an hour's weather may be, beyond what the calibration already holds.</summary>
/// <param name="Celsius">The temperature's standard error.</param>
/// <param name="Source">Where it came from.</param>
/// <param name="Load">The standard error that it gives the load.</param>
internal readonly record struct WeatherDoubt(double Celsius, WeatherSource Source, double Load = 0)
{
    public bool IsReplayable => Source == WeatherSource.Kept;
}

/// <summary>A point forecast in its window, with what its bands are made from. Hours count from the origin.</summary>
internal sealed record HourlyOutlook(
    HourlyWindow Window,
    double Level,
    WeatherDoubt[] Doubts,
    Calibration Calibration,
    bool IsFallback,
    bool SawIssuedWeather
)
{
    /// <summary>The normal score of the 90th percentile.</summary>
    public const double Z90 = 1.2815515655446004;

    /// <summary>What an hour's errors are shares of.</summary>
    public double Unit(int hour) => Level * Window.Spread[Window.Origin + hour];

    /// <summary>An hour's band as it is issued.</summary>
    public Band Issued(int hour, BandScales scales)
    {
        var doubt = Doubts[hour];
        var factor = scales.Factor(hour + 1, doubt.IsReplayable);
        return Around(hour, factor, doubt.IsReplayable ? factor * doubt.Load : doubt.Load);
    }

    /// <summary>An hour's band with no allowance for the weather.</summary>
    public Band Own(int hour, BandScales scales) => Around(hour, scales.Factor(hour + 1, whole: false), 0);

    private Band Around(int hour, double factor, double weather)
    {
        var t = Window.Origin + hour;
        var (size, middle) = (Unit(hour) * Calibration.Size(hour + 1, Window.Hour(t)), Calibration.Shape(hour + 1, 0));
        return new(Calibration, hour + 1, Window.Load[t] + (size * middle), middle, factor * size, weather);
    }

    /// <summary>One hour's distribution.</summary>
    internal readonly struct Band(
        Calibration calibration,
        int lead,
        double median,
        double middle,
        double size,
        double weather
    )
    {
        public double Deviation => (At(Z90) - At(-Z90)) / (2 * Z90);

        /// <summary>The quantile at a normal score.</summary>
        public double At(double z)
        {
            var own = size * (calibration.Shape(lead, z) - middle);
            return median + (weather == 0 ? own : Math.Sign(z) * double.Hypot(own, z * weather));
        }

        /// <summary>0.8 for a load outside p10 to p90 and -0.2 for one inside, which average zero when the band is right.</summary>
        public double ExcessMiss(double load) => load < At(-Z90) || load > At(Z90) ? 0.8 : -0.2;
    }
}
