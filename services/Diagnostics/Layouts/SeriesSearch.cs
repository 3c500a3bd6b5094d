using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>Finds the column that names each row's series, once the columns of time are known.</summary>
internal sealed class SeriesSearch
{
    /// <summary>With fewer different times than this share of the rows, the rows are of several series.</summary>
    private const double RepeatingShare = 0.7;

    /// <summary>
    /// A series column and the time tell this share of the rows apart. Clock changes and slips repeat a few.
    /// </summary>
    private const double SeparatedShare = 0.95;

    /// <summary>Enough rows to reach the second series of a file that gives one series after another.</summary>
    private const int MostRowsScanned = 1_000_000;

    private readonly Table _table;
    private readonly Preview _preview;
    private readonly ColumnChoices _columns;

    /// <summary>Each row's cells of time and station, joined.</summary>
    private readonly List<string> _times;

    private readonly int _distinctTimes;

    public SeriesSearch(Table table, Preview preview, ColumnChoices columns)
    {
        _table = table;
        _preview = preview;
        _columns = columns;
        var timeColumns = columns
            .Taken.Where(choice => Roles.SaysWhen(choice.Role) || choice.Role == Roles.Station)
            .ToList();
        _times = preview.Body.ConvertAll(row => string.Join('\t', timeColumns.Select(choice => row[choice.Column])));
        _distinctTimes = _times.Distinct().Count();
    }

    private bool TimesRepeat => _distinctTimes < RepeatingShare * _times.Count;

    /// <summary>The columns that could be the series, the likeliest first.</summary>
    public IEnumerable<int> Candidates()
    {
        var candidates = _columns.Free.Where(column => NameAllows(column) && ContentsAllow(column)).ToList();
        var changing = candidates.Count > 1 && !TimesRepeat ? FirstToChange(candidates) : [];
        var ranked = candidates
            .OrderByDescending(changing.Contains)
            .ThenByDescending(column => _preview.Names[column].SeriesRank)
            .ThenByDescending(IsText);
        foreach (var column in ranked)
        {
            yield return column;
        }
    }

    private bool IsText(int column) =>
        _preview.Cells(column).Count > 0
        && !_preview.Mostly(column, cell => NumberParser.IsNumber(cell) || TimeParser.IsTime(cell));

    private bool NameAllows(int column)
    {
        var name = _preview.Names[column];
        if (_columns.Has(Roles.Station) && !TimesRepeat && !name.IsNarrowerThanStation)
        {
            // A station's name, city or region is no series.
            return false;
        }

        if (IsText(column))
        {
            return name.IsSeries || TimesRepeat;
        }

        // Where every column is a load, one headed "Substation 4" is not the name of a series.
        var isLoad = name.LoadScore >= LoadScore.Phrase || (_columns.WantsEveryLoad && !TimesRepeat);
        return name.IsSeries && !isLoad;
    }

    private bool ContentsAllow(int column)
    {
        var distinctNames = _preview.DistinctCount(column);
        var distinctKeys = _times.Zip(_preview.Body, (time, row) => (time, row[column])).Distinct().Count();
        if (TimesRepeat)
        {
            // A row's own number also tells the rows apart, but a series has more than one time.
            var isRowNumber = distinctNames == _times.Count && _distinctTimes > 1 && !IsText(column);
            return distinctKeys >= SeparatedShare * _times.Count && !isRowNumber;
        }

        // Series of very different spans share few times or none, so the header, or telling those few apart, has to do.
        var isHeadedSeries = _preview
            .Names[column]
            .Text.Trim()
            .Equals(Roles.Series, StringComparison.OrdinalIgnoreCase);
        var separatesSome = distinctKeys > _distinctTimes && distinctNames <= _times.Count / 2;
        var isComplete = _preview.Cells(column).Count == _times.Count;
        return (distinctNames == 1 || isHeadedSeries || separatesSome) && isComplete && _columns.Free.Skip(1).Any();
    }

    /// <summary>The columns that change where the first series ends, which may be far below the first rows.</summary>
    private List<int> FirstToChange(List<int> candidates)
    {
        var first = _preview.Body[0];
        using var rows = _table.Open();
        for (var scanned = 0; scanned < MostRowsScanned && rows.Next(); scanned++)
        {
            if (rows.Number > first.Number && candidates.Exists(Differs) && TimeIsFilled())
            {
                return candidates.FindAll(Differs);
            }
        }

        return [];

        bool Differs(int column) => !rows[column].IsEmpty && !rows[column].SequenceEqual(first[column]);

        bool TimeIsFilled() =>
            _columns.Taken.Any(choice =>
                Roles.SaysWhen(choice.Role) && rows[choice.Column].ContainsAnyInRange('0', '9')
            );
    }
}
