using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Times;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Intake;

/// <summary>Joins a weather file or the caller's own forecast to a series, by time.</summary>
internal static class SideFiles
{
    /// <summary>How far past the load's end weather is kept. An origin may be later than the last reading.</summary>
    private const int FutureDays = 60;

    private const int LongestWeatherStepHours = 6;

    public static LoadSeries WithWeather(
        LoadSeries series,
        IReadOnlyList<Track> tracks,
        ReadJob job,
        List<Finding> findings
    )
    {
        if (tracks.Count == 0 || series is AnnualSeries)
        {
            findings.Add(
                Finding.Warning(
                    Codes.WeatherUnused,
                    series is AnnualSeries
                        ? "Annual series take no weather."
                        : "The weather file has no series of this name."
                )
            );
            return series;
        }

        if (
            tracks.FirstOrDefault(track =>
                track.Grain > (series is HourlySeries ? Grain.Hour : Grain.Day)
                || (track.Issued is not null && series is not HourlySeries)
            ) is
            { } coarse
        )
        {
            throw new ForecastingException(
                Codes.WrongResolution,
                $"{coarse.PlaceOf(0).Table.Name} does not suit the load: hourly load needs hourly weather, and daily peaks need days or hours without issue times."
            );
        }

        foreach (var track in tracks)
        {
            series = track.Issued is null
                ? WithObserved(series, track.Settle(job.Options.Duplicates, series.Info.Zone, findings), job, findings)
                : WithIssued((HourlySeries)series, track, job);
        }

        return series;
    }

    /// <summary>Hours without load, to be added to a stored series.</summary>
    public static LoadSeries WeatherAlone(
        SeriesInfo info,
        IReadOnlyList<Track> tracks,
        ReadJob job,
        List<Finding> findings
    )
    {
        var all = tracks[0] with
        {
            Times = [.. tracks.SelectMany(track => track.Times).Where(time => time != WallClock.Skipped).Order()],
        };
        if (all.Times.Length == 0 || tracks.Any(track => track.Grain != Grain.Hour))
        {
            throw new ForecastingException(
                Codes.WrongResolution,
                $"{all.PlaceOf(0).Table.Name} has no hours. Weather that comes without load needs a time of day in each row."
            );
        }

        var start = Resampling.FirstHour(all, info.Zone);
        var count = tracks.All(track => track.Issued is not null) ? 0 : Resampling.Hours(all, start)[^1] + 1;
        job.Values.Spend(count, all.PlaceOf(0).Table.Name);
        return WithWeather(
            new HourlySeries(info, Instant.FromUnixTimeSeconds(start), [.. Enumerable.Repeat(double.NaN, count)]),
            tracks,
            job,
            findings
        );
    }

    public static LoadSeries WithIncumbent(
        LoadSeries series,
        IReadOnlyList<Track> tracks,
        ReadJob job,
        List<Finding> findings
    )
    {
        if (tracks.Count == 0)
        {
            findings.Add(Finding.Warning(Codes.IncumbentMissing, "The incumbent's file has no series of this name."));
            return series;
        }

        var track = Track.Join(tracks).Settle(job.Options.Duplicates, series.Info.Zone, findings);
        if (
            track.Grain
            != series switch
            {
                HourlySeries => Grain.Hour,
                DailySeries => Grain.Day,
                _ => Grain.Year,
            }
        )
        {
            throw new ForecastingException(
                Codes.WrongResolution,
                $"{track.PlaceOf(0).Table.Name} has another resolution than the load. Give the incumbent for the same hours, days or years."
            );
        }

        var places = Places(series, track);
        var values = series is HourlySeries hourly
            ? Resampling.Load(
                track,
                hourly.Start.ToUnixTimeSeconds(),
                places,
                series.Count,
                job.Options.Energy || track.Unit.EndsWith('h'),
                series.Info.Zone,
                []
            )
            : Resampling.Average(track.Columns[Track.Load], places, series.Count).Means;
        return series with
        {
            Inputs = new Dictionary<string, double[]>(series.Inputs) { [InputNames.Incumbent] = values },
        };
    }

    private static int[] Places(LoadSeries series, Track track) =>
        series switch
        {
            HourlySeries hourly => Resampling.Hours(track, hourly.Start.ToUnixTimeSeconds()),
            DailySeries daily => Array.ConvertAll(track.Times, time =>
                daily.IndexOf(
                    track.Grain == Grain.Hour
                        ? series.Info.Zone.DateOf(Instant.FromUnixTimeSeconds(time))
                        : Dates.DateOf(time)
                )
            ),
            _ => Array.ConvertAll(track.Times, year => (int)year - ((AnnualSeries)series).FirstYear),
        };

    private static LoadSeries WithObserved(LoadSeries series, Track track, ReadJob job, List<Finding> findings)
    {
        var (places, name) = (Places(series, track), track.PlaceOf(0).Table.Name);
        var limit = series.LoadCount + (FutureDays * (series is HourlySeries ? 24 : 1));
        if (!Array.Exists(places, place => place >= 0 && place < limit))
        {
            findings.Add(
                Finding.Warning(
                    Codes.WeatherUnused,
                    $"{name} covers neither the load's time nor the days after it. Check its dates."
                )
            );
            return series;
        }

        var count = Math.Max(series.Count, Math.Min(places[^1] + 1, limit));
        job.Values.Spend((long)count * track.Columns.Count, name);
        double[] Padded(double[] values) => [.. values, .. Enumerable.Repeat(double.NaN, count - values.Length)];
        var inputs = series.Inputs.ToDictionary(input => input.Key, input => Padded(input.Value));
        if (series is DailySeries { TemperatureCelsius: var celsius })
        {
            inputs[InputNames.Temperature] = Padded(celsius);
        }

        var step = series is HourlySeries ? (int)(Steps.Usual(track.Times) / Stamp.HourSeconds) : 1;
        foreach (var (input, values) in track.Columns)
        {
            var possible =
                series is DailySeries && !job.Options.NoScreen
                    ? Array.ConvertAll(values, value => WeatherRules.IsPossible(input, value) ? value : double.NaN)
                    : values;
            var joined = Interpolate(Resampling.Average(possible, places, count).Means, step);
            inputs[input] = inputs.TryGetValue(input, out var own)
                ? [.. joined.Zip(own, (value, fallback) => double.IsNaN(value) ? fallback : value)]
                : joined;
        }

        if (step is > 1 and <= LongestWeatherStepHours)
        {
            findings.Add(
                Finding.Info(
                    Codes.WeatherInterpolated,
                    $"{name} has a row every {step} hours; the hours between were interpolated."
                )
            );
        }

        return series is DailySeries daily
            ? daily with
            {
                Load = Padded(series.Load),
                TemperatureCelsius = inputs[InputNames.Temperature],
                Inputs = inputs.Where(input => input.Key == InputNames.Incumbent).ToDictionary(),
            }
            : series with
            {
                Load = Padded(series.Load),
                Inputs = inputs,
            };
    }

    private static HourlySeries WithIssued(HourlySeries series, Track track, ReadJob job)
    {
        var issued = new List<IssuedWeather>(series.IssuedWeather);
        foreach (
            var issue in Enumerable
                .Range(0, track.Times.Length)
                .Where(row => track.Times[row] != WallClock.Skipped)
                .GroupBy(row => track.Issued![row])
        )
        {
            var rows = issue.OrderBy(row => track.Times[row]).ToArray();
            var hours = Resampling.Hours(
                track with
                {
                    Times = Array.ConvertAll(rows, row => track.Times[row]),
                },
                series.Start.ToUnixTimeSeconds()
            );
            var (places, count) = (Array.ConvertAll(hours, hour => hour - hours[0]), hours[^1] - hours[0] + 1);
            job.Values.Spend((long)count * track.Columns.Count, track.PlaceOf(0).Table.Name);
            foreach (var (input, values) in track.Columns.Where(column => column.Key != InputNames.Price))
            {
                // Forecasts thin out to every third or sixth hour as they look further ahead.
                var hourly = Interpolate(
                    Resampling.Average(Array.ConvertAll(rows, row => values[row]), places, count).Means,
                    LongestWeatherStepHours
                );
                issued.AddRange(
                    hourly
                        .Index()
                        .Where(hour => !double.IsNaN(hour.Item))
                        .Select(hour => new IssuedWeather(
                            Instant.FromUnixTimeSeconds(issue.Key),
                            series.TimeAt(hours[0] + hour.Index),
                            input,
                            hour.Item
                        ))
                );
            }
        }

        return series with
        {
            IssuedWeather = issued,
        };
    }

    /// <summary>Draws straight lines between known values that are at most <paramref name="step"/> apart.</summary>
    private static double[] Interpolate(double[] values, int step)
    {
        for (int hour = 0, known = -1; step is > 1 and <= LongestWeatherStepHours && hour < values.Length; hour++)
        {
            if (!double.IsNaN(values[hour]))
            {
                for (var between = known + 1; known >= 0 && hour - known <= step && between < hour; between++)
                {
                    values[between] =
                        values[known] + ((values[hour] - values[known]) * (between - known) / (hour - known));
                }

                known = hour;
            }
        }

        return values;
    }
}
