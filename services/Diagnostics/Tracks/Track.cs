using Forecasting.Diagnostics.Tables;
using Forecasting.Diagnostics.Times;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Diagnostics.Tracks;

/// <summary>One series' rows with their times, not yet at even steps.</summary>
/// <param name="Grain">How far apart the rows are.</param>
/// <param name="Times">The start of each row's interval.</param>
/// <param name="Columns">Each row's load, under <see cref="LoadKey"/>, and inputs.</param>
/// <param name="PlaceOf">Where a row stands in its file.</param>
internal sealed record Track(
    Grain Grain,
    Instant[] Times,
    Dictionary<string, double[]> Columns,
    Func<int, RowPlace> PlaceOf
)
{
    /// <summary>The load's key among the columns, which no input can have.</summary>
    public const string LoadKey = "";

    public double[] Load => Columns[LoadKey];

    public string FileName => PlaceOf(0).Table.Name;

    /// <summary>Such as <c>day</c>, for a sentence.</summary>
    public string GrainName => Grain.ToString().ToLowerInvariant();

    /// <summary>The unit that the file names, or empty.</summary>
    public string Unit { get; init; } = "";

    /// <summary>The header of the load's column.</summary>
    public string Header { get; init; } = "";

    /// <summary>Whether the values are known to be energy, whatever their unit.</summary>
    public bool IsEnergy { get; init; }

    /// <summary>Whether the file stamped each row with the end of its interval.</summary>
    public bool WasStampedAtEnds { get; init; }

    /// <summary>The weather station that the rows are of, or empty.</summary>
    public string Station { get; init; } = "";

    /// <summary>When each row was issued, in a file of weather forecasts.</summary>
    public Instant[]? Issued { get; init; }

    public List<SeenOffset> Offsets { get; init; } = [];

    /// <summary>The clock that the caller or the file named for the stamps.</summary>
    public DateTimeZone? Clock { get; init; }

    /// <summary>Several files' rows as one history.</summary>
    public static Track Join(IReadOnlyList<Track> tracks)
    {
        var first = tracks[0];
        if (tracks.Count == 1)
        {
            return first;
        }

        var unit = tracks.Select(track => track.Unit).FirstOrDefault(name => name != "", "");
        var odd = tracks.FirstOrDefault(track =>
            track.Grain != first.Grain || (track.Unit != "" && track.Unit != unit)
        );
        if (odd is not null)
        {
            var what = odd.Grain != first.Grain ? "resolution" : "unit";
            throw new ForecastingException(
                Codes.FilesDiffer,
                $"{odd.FileName} has another {what} than the files before it, so they cannot be one history. "
                    + "Convert it."
            );
        }

        var names = tracks.SelectMany(track => track.Columns.Keys).Distinct();
        return first with
        {
            Times = [.. tracks.SelectMany(track => track.Times)],
            Columns = names.ToDictionary(
                name => name,
                name => tracks.SelectMany(track => track.OrGaps(name)).ToArray()
            ),
            PlaceOf = PlaceOf,
            Unit = unit,
            Offsets = [.. tracks.SelectMany(track => track.Offsets)],
        };

        RowPlace PlaceOf(int row)
        {
            var file = 0;
            while (row >= tracks[file].Times.Length)
            {
                row -= tracks[file].Times.Length;
                file++;
            }

            return tracks[file].PlaceOf(row);
        }
    }

    /// <summary>Some of the rows, in the order given.</summary>
    public Track Only(int[] rows) =>
        this with
        {
            Times = Array.ConvertAll(rows, row => Times[row]),
            Columns = Columns.ToDictionary(
                column => column.Key,
                column => Array.ConvertAll(rows, row => column.Value[row])
            ),
            PlaceOf = row => PlaceOf(rows[row]),
        };

    public Track WithLoad(double[] load) => this with { Columns = new(Columns) { [LoadKey] = load } };

    /// <summary>Whether every row has a time, each later than the one before.</summary>
    public bool IsInOrder()
    {
        for (var row = 1; row < Times.Length; row++)
        {
            if (Times[row] <= Times[row - 1])
            {
                return false;
            }
        }

        return Times[0] != WallClock.Skipped;
    }

    /// <summary>The rows that have a time, in its order. Those of one time keep the order of the file.</summary>
    public Track Sorted()
    {
        var rows = Enumerable
            .Range(0, Times.Length)
            .Where(row => Times[row] != WallClock.Skipped)
            .OrderBy(row => Times[row])
            .ToArray();
        return rows.Length > 0
            ? Only(rows)
            : throw new ForecastingException(
                Codes.NoLoad,
                $"{PlaceOf(0)}: no row has a time that exists. Check `time_zone`."
            );
    }

    /// <summary>A row's time as a sentence gives it.</summary>
    public string When(int row, DateTimeZone zone) =>
        Grain switch
        {
            Grain.Year => $"{Times[row].InUtc().Year}",
            Grain.Hour => Wording.Time(Times[row], zone),
            _ => Times[row].InUtc().Date.Iso(),
        };

    private IEnumerable<double> OrGaps(string column) =>
        Columns.GetValueOrDefault(column) ?? Enumerable.Repeat(double.NaN, Times.Length);
}
