using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Times;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Diagnostics.Tracks;

/// <summary>Makes a series of even steps from a track that has one row for each time, in order.</summary>
internal sealed class SeriesBuilder(SeriesInfo info, ReadJob job, List<Finding> findings)
{
    private const double DaysPerYear = 365.25;

    /// <summary>
    /// Refuses times that span more than the limit, before memory is taken for the gaps between them.
    /// </summary>
    public static void CheckSpan(Track track, string owner, Limits limits)
    {
        var isAnnual = track.Grain == Grain.Year;
        var setting = isAnnual ? nameof(Limits.AnnualSpanYears) : nameof(Limits.HourlySpanYears);
        var limit = isAnnual ? limits.AnnualSpanYears : limits.HourlySpanYears;
        var years = (track.Times[^1] - track.Times[0]).TotalDays / DaysPerYear;
        if (years > limit)
        {
            var rows = $"from row {track.PlaceOf(0).Row} to row {track.PlaceOf(track.Times.Length - 1).Row}";
            throw Limits.Exceeded(setting, limit, $"{owner} spans {years:N0} years, {rows}");
        }
    }

    public LoadSeries Build(Track track)
    {
        track = Trim(track);
        CheckSpan(track, $"The series '{info.Id}' in {track.FileName}", job.Limits);
        return track.Grain switch
        {
            Grain.Hour => Hours(track),
            Grain.Year => Years(track),
            _ => Days(track),
        };
    }

    private static Dictionary<string, double[]> IncumbentOf(Dictionary<string, double[]> inputs) =>
        inputs.Where(input => input.Key == InputNames.Incumbent).ToDictionary();

    /// <summary>
    /// Refuses rows that cannot be shared out over steps shorter than an hour without inventing load.
    /// </summary>
    private void CheckStep(Track track)
    {
        // A meter may have been hourly once, so its newest rows count.
        if (info.Step == Step.Hour)
        {
            return;
        }

        Instant[] newest =
        [
            .. track.Times.Where((_, row) => double.IsFinite(track.Load[row])).TakeLast(info.Step.PerDay),
        ];
        if (newest.Length < 2)
        {
            return;
        }

        var spacing = Spacing.Usual(newest);
        if (info.Step.Duration.BclCompatibleTicks % spacing.BclCompatibleTicks != 0)
        {
            var message =
                $"'{info.Id}' in {track.FileName} has a reading every {spacing.TotalMinutes:0.##} minutes, "
                + $"which cannot make steps of {info.Step.InWords}. Give a longer `step_minutes`.";
            throw new ForecastingException(Codes.InvalidStep, message);
        }
    }

    private HourlySeries Hours(Track track)
    {
        CheckStep(track);
        var start = Resampling.FirstStart(track.Times, info.Step, info.Zone);
        var indexes = Resampling.Indexes(track.Times, start, info.Step);
        var inputs = Inputs(track, indexes);
        if (Resampling.Rounding(track.Times, start, info.Step) > Duration.Zero)
        {
            findings.Add(
                Finding.Warning(
                    Codes.StampsRounded,
                    "The stamps lie off the hour, and each was moved to the nearest one."
                )
            );
        }

        var grid = new HourlySeries(info, start, new double[indexes[^1] + 1]) { Inputs = inputs };
        var series = grid with { Load = Resampling.Load(track, grid, indexes, job.IsEnergy(track), findings) };
        DoubledHours.ShareOut(series, track.Clock ?? info.Zone, findings);
        return series;
    }

    private DailySeries Days(Track track)
    {
        var indexes = Array.ConvertAll(track.Times, time => (time - track.Times[0]).Days);
        var inputs = Inputs(track, indexes);
        var load = Resampling.Means(track.Load, indexes, indexes[^1] + 1);
        var celsius = inputs.GetValueOrDefault(InputNames.Temperature) ?? Array.ConvertAll(load, _ => double.NaN);
        return new(info, track.Times[0].InUtc().Date, load, celsius) { Inputs = IncumbentOf(inputs) };
    }

    private AnnualSeries Years(Track track)
    {
        var firstYear = track.Times[0].InUtc().Year;
        var indexes = Array.ConvertAll(track.Times, time => time.InUtc().Year - firstYear);
        var inputs = Inputs(track, indexes);
        return new(info, firstYear, Resampling.Means(track.Load, indexes, indexes[^1] + 1))
        {
            Inputs = IncumbentOf(inputs),
        };
    }

    /// <summary>
    /// The inputs that hold something, at the series' steps, once the size is known to be within the limit.
    /// </summary>
    private Dictionary<string, double[]> Inputs(Track track, int[] indexes)
    {
        var count = indexes[^1] + 1;
        job.Values.Spend((long)count * track.Columns.Count, $"The series '{info.Id}'");
        return track
            .Columns.Where(column => column.Key != Track.LoadKey && Array.Exists(column.Value, double.IsFinite))
            .ToDictionary(column => column.Key, column => Resampling.Means(column.Value, indexes, count));
    }

    /// <summary>
    /// Drops the rows before the first load, and the empty ones at the end. Those with weather alone are the future's.
    /// </summary>
    private Track Trim(Track track)
    {
        var from = Array.FindIndex(track.Load, double.IsFinite);
        if (from < 0)
        {
            throw new ForecastingException(
                Codes.NoLoad,
                $"{track.PlaceOf(0)}: '{info.Id}' has no load in this row or any other. "
                    + $"Check `columns={{role: load, name: NAME}}`."
            );
        }

        var to = track.Columns.Values.Max(values => Array.FindLastIndex(values, double.IsFinite)) + 1;
        var dropped = track.Times.Length - (to - from);
        if (dropped == 0)
        {
            return track;
        }

        findings.Add(
            Finding.Info(Codes.EndsTrimmed, $"Rows without load at the start or the end were left out: {dropped:N0}.")
        );
        return track.Only([.. Enumerable.Range(from, to - from)]);
    }
}
