using Forecasting.Diagnostics.Times;
using Forecasting.Diagnostics.Tracks;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Diagnostics.Intake;

/// <summary>Joins a weather file or the caller's own forecast to a series, by time.</summary>
internal sealed class SideFiles(ReadJob job, List<Finding> findings)
{
    /// <summary>How far past the load's end weather is kept. An origin may be later than the last reading.</summary>
    private const int FutureDays = 60;

    /// <summary>Weather that comes at longer steps than this misses the day's swing, and is not interpolated.</summary>
    private static readonly Duration s_longestWeatherStep = Duration.FromHours(6);

    /// <summary>An input's values, with gaps in place of those that cannot be real.</summary>
    public static double[] Possible(string input, double[] values) =>
        Array.ConvertAll(values, value => WeatherRules.IsPossible(input, value) ? value : double.NaN);

    public LoadSeries WithWeather(LoadSeries series, IReadOnlyList<Track> tracks, bool isForYears)
    {
        if (tracks.Count == 0 || isForYears)
        {
            var message = isForYears
                ? "Annual series take no weather."
                : "The weather file has no series of this name. If its names are those of stations, "
                    + "give `columns={role: station, name: NAME}`.";
            findings.Add(Finding.Warning(Codes.WeatherUnused, message));
            return series;
        }

        foreach (var track in tracks)
        {
            var suits =
                series is HourlySeries ? track.Grain == Grain.Hour : track.Grain <= Grain.Day && track.Issued is null;
            if (!suits)
            {
                throw new ForecastingException(
                    Codes.WrongResolution,
                    $"{track.FileName} does not suit the load: hourly load needs hourly weather, "
                        + "and daily peaks need days or hours without issue times."
                );
            }

            series = track.Issued is null
                ? WithObserved(series, Merged(track, series))
                : WithIssued((HourlySeries)series, track);
        }

        return series;
    }

    /// <summary>Hours without load, to be added to a stored series.</summary>
    public LoadSeries WeatherAlone(SeriesInfo info, IReadOnlyList<Track> tracks)
    {
        if (tracks.FirstOrDefault(track => track.Grain != Grain.Hour) is { } coarse)
        {
            throw new ForecastingException(
                Codes.WrongResolution,
                $"{coarse.FileName} has no hours. Weather that comes without load needs a time of day in each row."
            );
        }

        var all = Track.Join(tracks).Sorted();
        SeriesBuilder.CheckSpan(all, all.FileName, job.Limits);
        var start = Resampling.FirstStart(all.Times, info.Step, info.Zone);
        var areAllIssued = tracks.All(track => track.Issued is not null);
        var count = areAllIssued ? 0 : Resampling.Indexes(all.Times, start, info.Step)[^1] + 1;
        job.Values.Spend(count, all.FileName);
        return WithWeather(new HourlySeries(info, start, Padded([], count)), tracks, isForYears: false);
    }

    public LoadSeries WithIncumbent(LoadSeries series, IReadOnlyList<Track> tracks)
    {
        if (tracks.Count == 0)
        {
            findings.Add(Finding.Warning(Codes.IncumbentMissing, "The incumbent's file has no series of this name."));
            return series;
        }

        var track = Merged(Track.Join(tracks), series);
        if (
            (series, track.Grain)
            is not ((HourlySeries, Grain.Hour) or (DailySeries, Grain.Day) or (AnnualSeries, Grain.Year))
        )
        {
            throw new ForecastingException(
                Codes.WrongResolution,
                $"{track.FileName} has another resolution than the load. "
                    + "Give the incumbent for the same hours, days or years."
            );
        }

        var indexes = Indexes(series, track);
        var values = series is HourlySeries hourly
            ? Resampling.Load(
                track,
                hourly,
                indexes,
                job.Options.Energy || Cells.Units.IsEnergy(track.Unit),
                findings: []
            )
            : Resampling.Means(track.Load, indexes, series.Count);
        return series with
        {
            Inputs = new Dictionary<string, double[]>(series.Inputs) { [InputNames.Incumbent] = values },
        };
    }

    /// <summary>Each row's place in a series. It may lie outside.</summary>
    private static int[] Indexes(LoadSeries series, Track track)
    {
        var zone = track.Grain == Grain.Hour ? series.Info.Zone : DateTimeZone.Utc;
        return series switch
        {
            HourlySeries hourly => Resampling.Indexes(track.Times, hourly.Start, hourly.Step),
            DailySeries daily => Array.ConvertAll(track.Times, time => daily.IndexOf(zone.DateOf(time))),
            _ => Array.ConvertAll(track.Times, time => time.InUtc().Year - ((AnnualSeries)series).FirstYear),
        };
    }

    private static double[] Padded(double[] values, int count) =>
        [.. values, .. Enumerable.Repeat(double.NaN, count - values.Length)];

    /// <summary>
    /// Draws straight lines between known values that are at most so many steps apart, in place. Models read weather by
    /// the hour, so only one step an hour is filled.
    /// </summary>
    private static double[] Interpolate(double[] values, int longestDistance, int perHour)
    {
        var known = Enumerable.Range(0, values.Length).Where(step => !double.IsNaN(values[step])).ToList();
        foreach (var (from, to) in known.Zip(known.Skip(1)).Where(pair => pair.Second - pair.First <= longestDistance))
        {
            for (var step = from + perHour; step < to; step += perHour)
            {
                values[step] = values[from] + ((values[to] - values[from]) * (step - from) / (to - from));
            }
        }

        return values;
    }

    private Track Merged(Track track, LoadSeries series) =>
        new Repeats(job.Options.Duplicates, series.Info.Zone, findings).Merge(track);

    private LoadSeries WithObserved(LoadSeries series, Track track)
    {
        var limit = series.LoadCount + (FutureDays * (series is HourlySeries ? series.Info.Step.PerDay : 1));
        if (job.Options.KeepAllWeather && series is HourlySeries hourly)
        {
            SeriesBuilder.CheckSpan(track, track.FileName, job.Limits);
            series = StartingBy(hourly, track.Times[0], track.FileName);
            limit = int.MaxValue;
        }

        var indexes = Indexes(series, track);
        if (!Array.Exists(indexes, index => index >= 0 && index < limit))
        {
            var message = $"{track.FileName} covers neither the load's time nor the days after it. Check its dates.";
            findings.Add(Finding.Warning(Codes.WeatherUnused, message));
            return series;
        }

        var count = Math.Max(series.Count, Math.Min(indexes[^1] + 1, limit));
        job.Values.Spend((long)count * track.Columns.Count, track.FileName);
        var inputs = series.Inputs.ToDictionary(input => input.Key, input => Padded(input.Value, count));
        var daily = series as DailySeries;
        if (daily is not null)
        {
            inputs[InputNames.Temperature] = Padded(daily.TemperatureCelsius, count);
        }

        var distance = daily is null ? DistanceToInterpolate(track, series.Info.Step) : 1;
        foreach (var (input, values) in track.Columns)
        {
            // An impossible hour would be hidden in its day's mean, so it is screened first.
            var usable = daily is not null && !job.Options.NoScreen ? Possible(input, values) : values;
            var joined = Interpolate(Resampling.Means(usable, indexes, count), distance, series.Info.Step.PerHour);
            var own = inputs.GetValueOrDefault(input, joined);
            inputs[input] = [.. joined.Zip(own, (value, fallback) => double.IsNaN(value) ? fallback : value)];
        }

        var load = Padded(series.Load, count);
        if (daily is null)
        {
            return series with { Load = load, Inputs = inputs };
        }

        var incumbent = inputs.Where(input => input.Key == InputNames.Incumbent).ToDictionary();
        return daily with { Load = load, TemperatureCelsius = inputs[InputNames.Temperature], Inputs = incumbent };
    }

    /// <summary>The series, with empty steps before its first if it starts later than a time.</summary>
    private HourlySeries StartingBy(HourlySeries series, Instant time, string fileName)
    {
        var earlier = Math.Max(0, series.Step.Ceiling(series.Start - time));
        job.Values.Spend((long)earlier * (series.Inputs.Count + 1), fileName);
        var empty = Padded([], earlier);
        return series with
        {
            Start = series.TimeAt(-earlier),
            Load = [.. empty, .. series.Load],
            Inputs = series.Inputs.ToDictionary(input => input.Key, double[] (input) => [.. empty, .. input.Value]),
        };
    }

    /// <summary>The steps between the weather's rows, or 1 where there is nothing to interpolate.</summary>
    private int DistanceToInterpolate(Track track, Step step)
    {
        var distance = step.Floor(Spacing.Usual(track.Times));
        if (distance <= step.PerHour || step.Times(distance) > s_longestWeatherStep)
        {
            return 1;
        }

        var message =
            $"{track.FileName} has a row every {step.Times(distance).TotalHours} hours; "
            + "the hours between were interpolated.";
        findings.Add(Finding.Info(Codes.WeatherInterpolated, message));
        return distance;
    }

    private HourlySeries WithIssued(HourlySeries series, Track track)
    {
        var timedRows = Enumerable.Range(0, track.Times.Length).Where(row => track.Times[row] != WallClock.Skipped);
        var issues = timedRows.GroupBy(row => track.Issued![row]);
        var issued = issues.SelectMany(issue => ValuesOf(issue.Key, track.Only([.. issue]).Sorted(), series));
        return series with { IssuedWeather = [.. series.IssuedWeather, .. issued] };
    }

    private IEnumerable<IssuedWeather> ValuesOf(Instant issued, Track forecast, HourlySeries series)
    {
        var steps = Resampling.Indexes(forecast.Times, series.Start, series.Step);
        var indexes = Array.ConvertAll(steps, step => step - steps[0]);
        var count = indexes[^1] + 1;
        job.Values.Spend((long)count * forecast.Columns.Count, forecast.FileName);
        foreach (var (input, values) in forecast.Columns.Where(column => column.Key != InputNames.Price))
        {
            // Forecasts thin out to every third or sixth hour as they look further ahead.
            var filled = Interpolate(
                Resampling.Means(values, indexes, count),
                series.Step.Floor(s_longestWeatherStep),
                series.Step.PerHour
            );
            foreach (var (index, value) in filled.Index().Where(step => !double.IsNaN(step.Item)))
            {
                yield return new(issued, series.TimeAt(steps[0] + index), input, value);
            }
        }
    }
}
