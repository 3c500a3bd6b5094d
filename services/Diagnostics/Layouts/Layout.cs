using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Planning;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>A column of numbers.</summary>
/// <param name="Column">Its place; in a row a day, that of the first hour.</param>
/// <param name="Input">The input that it holds, or null for a load.</param>
/// <param name="Name">Its header.</param>
internal sealed record ValueColumn(int Column, string? Input, ColumnName Name);

/// <summary>What each column of a table holds.</summary>
internal sealed class Layout
{
    private const int None = ColumnChoices.None;
    private const int FewestHoursAcross = 23;

    private readonly ColumnChoices _columns;
    private readonly List<Finding> _findings;

    public Layout(Table table, FileRole role, ReadOptions options, Limits limits)
    {
        Role = role;
        var given = options
            .Columns.Where(choice =>
                role == FileRole.Load || Roles.Of(choice) is not (Roles.Load or Roles.Driver or InputNames.Incumbent)
            )
            .Where(choice => role == FileRole.Weather || Roles.Of(choice) != Roles.Station)
            .ToList();
        var firstRows = table.FirstRows(limits);
        var isLoadNamed = given.Exists(choice => Roles.Of(choice) == Roles.Load);
        var unfolded = Nem12.Unfold(table, firstRows) ?? WideTable.Unfold(table, firstRows, isLoadNamed);
        Table = unfolded ?? table;
        Preview = new(Table, unfolded?.FirstRows(limits) ?? firstRows, given.ConvertAll(choice => choice.Name));
        _findings = [.. Table.Findings];
        _columns = new(Table, Preview, given, holdsLoad: role == FileRole.Load);

        if (unfolded is not null)
        {
            // An unfolded table starts with its series and ends with its unit, even where that is empty or unknown.
            _columns.Take(Roles.Series, 0);
            _columns.Take(Roles.Unit, Names.Length - 1);
        }

        ChooseIssued();
        HoursAcross = TakeHoursAcross();
        Time = new TimeSearch(Table, Preview, _columns).Find(HoursAcross.Count > 0);
        Station = ChooseStation();
        var series = new SeriesSearch(Table, Preview, _columns).Candidates();
        _columns.Choose(Roles.Series, series, name =>
            name.Text.Equals(Roles.Series, StringComparison.OrdinalIgnoreCase)
        );
        Series = _columns[Roles.Series];
        Issued = role == FileRole.Weather ? _columns[Roles.Issued] : None;
        Unit = TakeUnitColumn();
        Values = ChooseValues();
        if (_columns.Guesses.Count > 0)
        {
            var message =
                $"{Table.Name}: by names and contents, the reader took {string.Join(", ", _columns.Guesses)}. "
                + "`columns` changes that.";
            _findings.Add(Finding.Info(Codes.ColumnsAssumed, message));
        }
    }

    public Table Table { get; }

    public FileRole Role { get; }

    public Preview Preview { get; }

    public TimeColumns Time { get; }

    /// <summary>The column that names each row's series, if any.</summary>
    public int Series { get; }

    /// <summary>The column that names each row's weather station, if any.</summary>
    public int Station { get; }

    /// <summary>The column that says when a weather forecast was issued, if any.</summary>
    public int Issued { get; }

    /// <summary>The column that gives the unit of each row's load, if any.</summary>
    public int Unit { get; }

    public IReadOnlyList<ValueColumn> Values { get; }

    /// <summary>In a table with a row a day, each hour's column and time. Otherwise empty.</summary>
    public IReadOnlyList<(int Column, WrittenClock Clock)> HoursAcross { get; }

    public IReadOnlyList<Finding> Findings => _findings;

    /// <summary>The unit of power or energy that the lines above the header name, or empty.</summary>
    public string TitleUnit => field ??= Units.InTitles(Preview.Titles.SelectMany(row => row));

    /// <summary>The clock that the header of the time names, or else the lines above it.</summary>
    public StatedClock? Clock
    {
        get
        {
            var headers = new[] { Time.Hour, Time.Date }
                .Where(column => column != None)
                .Select(column => Names[column].Text);
            return headers.Select(StatedClock.InHeader).FirstOrDefault(clock => clock is not null)
                ?? StatedClock.InTitles(Preview.Titles);
        }
    }

    /// <summary>The columns that are used, for the account of the file.</summary>
    public IEnumerable<ColumnRole> Account()
    {
        foreach (var (role, column) in _columns.Taken.Where(choice => choice.Role != Roles.HourAcross))
        {
            yield return new() { Role = role, Name = Preview.Label(column) };
        }

        if (HoursAcross is [var first, .., var last])
        {
            yield return new()
            {
                Role = Roles.Load,
                Name = $"{Preview.Label(first.Column)} to {Preview.Label(last.Column)}",
            };
        }
    }

    /// <summary>The unit of temperature that a column of units or the lines above the header name.</summary>
    public TemperatureUnit TemperatureUnitBesideHeader()
    {
        var cells = _columns
            .Free.Where(column => Preview.DistinctCount(column) == 1)
            .Select(column => (Header: Names[column].Text, Text: Preview.Cells(column)[0]));
        var unitCells = cells
            .Where(cell => cell.Header.Contains("unit", StringComparison.OrdinalIgnoreCase))
            .Select(cell => $"°{cell.Text}");
        var named = unitCells
            .Concat(Preview.Titles.SelectMany(row => row))
            .SelectMany(Units.OfTemperature)
            .Distinct()
            .ToList();
        return named.Count == 1 ? named[0] : TemperatureUnit.Unspecified;
    }

    private ColumnName[] Names => Preview.Names;

    /// <summary>A weather file's second column of times may say when each forecast was issued.</summary>
    private void ChooseIssued()
    {
        if (Role != FileRole.Weather)
        {
            return;
        }

        var times = _columns.Free.Where(column => Preview.Mostly(column, TimeParser.IsTime)).ToList();
        if (times.Count + _columns.Of(Roles.Time).Count() > 1)
        {
            _columns.Choose(Roles.Issued, times.Where(column => Names[column].IsIssued), _ => true);
        }
    }

    private int ChooseStation()
    {
        if (Role == FileRole.Weather)
        {
            _columns.Choose(Roles.Station, _columns.Free.Where(column => Names[column].IsStation), _ => true);
        }

        return _columns[Roles.Station];
    }

    private List<(int Column, WrittenClock Clock)> TakeHoursAcross()
    {
        var hours = new List<(int Column, WrittenClock Clock)>();
        foreach (var column in _columns.Free)
        {
            var name = Names[column];
            if (
                name is { IsTemperature: false, IsPrice: false, IsSeries: false }
                && ClockParser.TryHour(name.Text, out var clock)
            )
            {
                hours.Add((column, clock));
            }
        }

        var isLoadNamed = _columns.Has(Roles.Load) || _columns.WantsEveryLoad;
        if (hours.Count < FewestHoursAcross || isLoadNamed || RowsHaveClocks(hours.Select(hour => hour.Column)))
        {
            return [];
        }

        hours.ForEach(hour => _columns.Take(Roles.HourAcross, hour.Column));

        // 00:30 ... 23:30, 00:00 closes with the next midnight.
        var (lastColumn, lastClock) = hours[^1];
        if (lastClock.Position == 0 && hours[0].Clock.Seconds > 0)
        {
            hours[^1] = (
                lastColumn,
                WrittenClock.At(NodaConstants.HoursPerDay, 0).With(lastClock.Traits & ClockTraits.Range)
            );
        }

        return hours;
    }

    /// <summary>Meters can be numbered like hours, but then the rows have times of their own.</summary>
    private bool RowsHaveClocks(IEnumerable<int> numbered)
    {
        const int RowsSearched = 30;
        const int ColumnsSearched = 6;
        var cells = Preview.Body.Take(RowsSearched).SelectMany(row => row.Cells.Take(ColumnsSearched));
        var hourColumns = _columns.Free.Except(numbered).Where(column => Names[column].IsHour);
        return cells.Any(cell => TimeParser.TryParse(cell, out var time) && time.Clock.Seconds != 0)
            || hourColumns.Any(column => Preview.DistinctCount(column) >= FewestHoursAcross);
    }

    /// <summary>The one column of units of power or energy. It may also be what tells the series apart.</summary>
    private int TakeUnitColumn()
    {
        var candidates = _columns.Free.Concat(_columns.Of(Roles.Series));
        var units = candidates.Where(column => Preview.Mostly(column, cell => Units.OfCell(cell) != "")).ToList();
        if (units.Count == 1 && Role != FileRole.Weather)
        {
            _columns.Take(Roles.Unit, units[0]);
        }

        return _columns[Roles.Unit];
    }

    private List<ValueColumn> ChooseValues()
    {
        var isWeather = Role == FileRole.Weather;
        if (HoursAcross.Count > 0)
        {
            return [new(HoursAcross[0].Column, isWeather ? InputNames.Temperature : null, new(""))];
        }

        var search = new ValueSearch(Table, Preview, _columns, _findings);
        if (Role != FileRole.Incumbent && Time.HasDays)
        {
            search.ChooseInputs(needsLoad: !isWeather && !_columns.Has(Roles.Load));
        }

        if (_columns.WantsEveryLoad)
        {
            search.ChooseEveryLoad();
        }
        else if (!isWeather && !_columns.Has(Roles.Load))
        {
            search.ChooseLoad(isIncumbent: Role == FileRole.Incumbent);
        }

        // Each load is a series of its own, while an input has one column.
        var values = _columns.Taken.Select(ToValueColumn).OfType<ValueColumn>();
        var distinct = values.DistinctBy(value => (value.Input, value.Input is null ? value.Column : None)).ToList();
        if (distinct.Count == 0)
        {
            throw new ForecastingException(
                Codes.NoWeatherColumn,
                $"{Table.Name} has no column that is named like weather. "
                    + $"Name one with `columns={{role: temperature, name: NAME}}`. "
                    + $"It has: {Preview.List(_columns.Free)}."
            );
        }

        return distinct;
    }

    private ValueColumn? ToValueColumn((string Role, int Column) choice)
    {
        var (role, column) = choice;
        return role switch
        {
            Roles.Load => new(column, null, Names[column]),
            _ when Role == FileRole.Incumbent => null,
            Roles.Input => new(column, Preview.Label(column), Names[column]),
            Roles.Driver => new(column, DriverFiles.KeyPrefix + Preview.Label(column), Names[column]),
            _ when Roles.IsInput(role) || role == InputNames.Incumbent => new(column, role, Names[column]),
            _ => null,
        };
    }
}
