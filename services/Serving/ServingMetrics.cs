using Forecasting.Hosting;
using Forecasting.Series.Problems;
using Forecasting.Serving.Forecasts;
using Forecasting.Serving.Intake;
using Forecasting.Serving.Live;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using Prometheus;

namespace Forecasting.Serving;

/// <summary>Serving's metrics. None is labelled by series, of which there may be any number: <c>GetSeries</c> has each one's.</summary>
internal sealed class ServingMetrics
{
    private readonly Counter.Child _stored;
    private readonly Counter.Child _unchanged;
    private readonly Counter.Child _refused;
    private readonly Counter.Child _issued;
    private readonly Counter.Child _fallbacks;
    private readonly Lead _hourAhead;
    private readonly Lead _dayAhead;

    public ServingMetrics(
        IMetricFactory metrics,
        CollectorRegistry registry,
        Database database,
        SeriesCache cache,
        ServingSettings settings,
        TimeProvider clock
    )
    {
        var readings = metrics.CreateCounter(
            "forecast_readings_total",
            "Readings and hours of weather received, by what became of them.",
            ["outcome"]
        );
        (_stored, _unchanged, _refused) = (
            readings.WithLabels("stored"),
            readings.WithLabels("unchanged"),
            readings.WithLabels("refused")
        );
        var issued = metrics.CreateCounter(
            "forecast_issued_total",
            "Forecasts issued, by whether they were fallbacks.",
            ["fallback"]
        );
        (_issued, _fallbacks) = (issued.WithLabels("false"), issued.WithLabels("true"));
        (_hourAhead, _dayAhead) = (new(metrics, "hour"), new(metrics, "day"));

        var series = metrics.CreateGauge("forecast_series", "Series that have hourly or daily load.");
        var stale = metrics.CreateGauge(
            "forecast_stale_series",
            "Those whose last reading is older than the stale limit."
        );
        var age = metrics.CreateGauge(
            "forecast_oldest_data_age_seconds",
            "The age of the last reading of the series that has been silent longest."
        );
        var memory = metrics.CreateGauge("forecast_cache_bytes", "The estimated memory of the series that are cached.");
        var reachable = metrics.CreateGauge("forecast_store_up", "Whether the store answered during this scrape.");
        registry.AddBeforeCollectCallback(() =>
        {
            memory.Set(cache.Bytes);
            try
            {
                var now = clock.GetUtcNow().ToUnixTimeSeconds();
                var staleBefore = now - (settings.StaleHours * 3600L);
                var freshness = database.Read(session =>
                    SeriesTable.Freshness(session, staleBefore, staleBefore - (Staleness.DailyGraceHours * 3600L))
                );
                series.Set(freshness.Count);
                stale.Set(freshness.Stale);
                age.Set(Math.Max(0, now - (freshness.OldestEnd ?? now)));
                reachable.Set(1);
            }
            catch (ForecastingException)
            {
                reachable.Set(0);
            }
        });
    }

    public void Issued(V1.Forecast forecast) => (forecast.Fallback ? _fallbacks : _issued).Inc();

    public void Received(V1.Receipt receipt, Amendment amendment)
    {
        _stored.Inc(receipt.StoredCount);
        _unchanged.Inc(receipt.UnchangedCount);
        _refused.Inc(receipt.RefusedCount);
        foreach (var (row, _, expected) in amendment.Readings)
        {
            _hourAhead.Score(row.Values.Load, expected.HourAhead);
            _dayAhead.Score(row.Values.Load, expected.DayAhead);
        }
    }

    private sealed class Lead(IMetricFactory metrics, string lead)
    {
        private readonly Counter.Child _scored = Create(
            metrics,
            lead,
            "forecast_scored_readings_total",
            "Hours scored against a reading other than zero."
        );
        private readonly Counter.Child _covered = Create(
            metrics,
            lead,
            "forecast_covered_readings_total",
            "Those whose reading lay between p10 and p90."
        );
        private readonly Counter.Child _error = Create(
            metrics,
            lead,
            "forecast_relative_error_total",
            "The sum of their absolute errors as shares of the reading, each capped at 1."
        );

        public void Score(double actual, V1.HourForecast? expected)
        {
            if (expected is not null && actual != 0)
            {
                _scored.Inc();
                _covered.Inc(actual >= expected.Quantiles[0] && actual <= expected.Quantiles[^1] ? 1 : 0);
                _error.Inc(Math.Min(1, Math.Abs(1 - (expected.Load / actual))));
            }
        }

        private static Counter.Child Create(IMetricFactory metrics, string lead, string name, string help) =>
            metrics.CreateCounter(name, help, ["lead"]).WithLabels(lead);
    }
}
