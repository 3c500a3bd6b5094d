using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>
/// Finds the columns that say when a row is, by their names and contents, and takes them from the free ones.
/// </summary>
internal sealed class TimeSearch(Table table, Preview preview, ColumnChoices columns)
{
    private const int None = ColumnChoices.None;

    /// <summary>A Persian year starts in the Gregorian one that is this much higher.</summary>
    private const int PersianYearOffset = 621;

    /// <summary>The hours of the shortest day, and of the longest.</summary>
    private const int FewestHours = 23;

    private const int MostHours = 25;

    /// <summary>The share of cells that must fit, which leaves room for totals and slips.</summary>
    private const double NearlyAll = 0.8;

    private ColumnName[] Names => preview.Names;

    /// <summary>The column that the caller or the search has made the date, with or without a time.</summary>
    private int Date
    {
        get
        {
            var times = columns.Of(Roles.Time).Except(columns.Of(Roles.Hour)).Except(columns.Of(Roles.Year));
            return columns.Of(Roles.Date).Concat(times).FirstOrDefault(None);
        }
    }

    public TimeColumns Find(bool hasHoursAcross)
    {
        InterpretGivenTime();
        if (Date == None && !columns.Has(Roles.Year))
        {
            ChooseDateOrYear();
        }

        var date = Date;
        if (date == None)
        {
            ChooseMonthAndDay();
        }

        var lacksClock = date != None ? !HasClocks(date) : columns.Has(Roles.Day);
        if (lacksClock && !hasHoursAcross)
        {
            ChooseHour();
        }

        if (columns.Has(Roles.Hour))
        {
            columns.Choose(Roles.Minute, columns.Free.Where(column => Names[column].IsMinute), _ => true);
        }

        var year = date == None ? columns[Roles.Year] : None;
        var finest = Names[new[] { columns[Roles.Hour], date, year }.First(column => column != None)];
        return new(date, year, columns[Roles.Month], columns[Roles.Day], columns[Roles.Hour], columns[Roles.Minute])
        {
            Stamps = StampsNamedBy(finest, namesWholeDay: hasHoursAcross && date != None),
            Form = date == None ? DateForm.Text : FormOf(date),
        };
    }

    private static V1.Stamps StampsNamedBy(ColumnName name, bool namesWholeDay)
    {
        if (name.MarksStart)
        {
            return V1.Stamps.Start;
        }

        return name.MarksEnd && !namesWholeDay ? V1.Stamps.End : V1.Stamps.Unspecified;
    }

    private static bool IsClock(string cell) =>
        cell.Contains(':', StringComparison.Ordinal) && !TimeParser.IsTime(cell) && ClockParser.TryHour(cell, out _);

    private static bool HasOffset(string cell) =>
        TimeParser.TryParse(cell, out var time) && (time.Clock.Has(ClockTraits.HasOffset) || time.Clock.ZoneKey > 0);

    /// <summary>A column given as the time may turn out to hold only the time of day, or only years.</summary>
    private void InterpretGivenTime()
    {
        var time = columns[Roles.Time];
        if (time == None)
        {
            return;
        }

        if (columns.Has(Roles.Date) || preview.Mostly(time, IsClock))
        {
            columns.Take(Roles.Hour, time);
        }
        else if (preview.Mostly(time, DateParser.IsYear) && !columns.Has(Roles.Year))
        {
            columns.Take(Roles.Year, time);
        }
    }

    private void ChooseDateOrYear()
    {
        var years = columns.Free.Where(HoldsYears).OrderBy(column => !Names[column].IsYear).ToList();
        var year = years.FirstOrDefault(None);
        var dates = DateCandidates().Where(column => column != year).ToList();
        if (year != None && (dates.Count == 0 || DatesAreThoseOfPeaks(year, dates[0])))
        {
            var isNamed = Names[year].IsYear;
            columns.Choose(Roles.Year, years.Where(column => !isNamed || Names[column].IsYear), name => name.IsTime);
        }
        else if (dates.Count > 0)
        {
            // A caller's time may already stand for the time of day.
            columns.Choose(columns.Has(Roles.Time) ? Roles.Date : Roles.Time, dates, name => name.IsTime);
        }
        else
        {
            throw new ForecastingException(
                Codes.NoTimeColumn,
                $"{table.At(preview.FirstRow)}: no column holds times or years that can be read; "
                    + $"the row starts {CellText.Quote(preview.Body[0][0])}. Write them as 2024-07-14 15:00 or 2024, "
                    + "or name the column with `columns={role: time, name: NAME}` or "
                    + "`columns={role: year, name: NAME}`."
            );
        }
    }

    /// <summary>
    /// Beside a year that changes from row to row, a date is that of the year's peak or of the table's issue. Numbers
    /// that disagree with changing dates are no years at all, but megawatts near 2000.
    /// </summary>
    private bool DatesAreThoseOfPeaks(int yearColumn, int dateColumn)
    {
        if (!ChangesByRow(yearColumn))
        {
            return false;
        }

        var dated = preview.Body.FindAll(row => !CellText.IsMissing(row[dateColumn]));
        var isOneDate = preview.DistinctCount(dateColumn) == 1;
        var hasHourColumn = columns.Free.Any(column => column != yearColumn && HoldsHours(column));
        var isIssueDate = Names[dateColumn].IsIssued || (isOneDate && !hasHourColumn);
        return isIssueDate || dated.Count(Agrees) >= NearlyAll * dated.Count;

        bool Agrees(TextRow row)
        {
            if (!DateParser.TryYear(row[yearColumn], out var year) || !TimeParser.TryAny(row[dateColumn], out var time))
            {
                return true;
            }

            // A fiscal year or a winter reaches into the next calendar year.
            var distance = Math.Abs(time.Date.Year - year);
            return distance is 0 or 1 or PersianYearOffset or PersianYearOffset + 1;
        }
    }

    /// <summary>The columns of dates, starting with the one that leaves least to assume.</summary>
    private IEnumerable<int> DateCandidates() =>
        columns
            .Free.Where(HoldsDates)
            .OrderBy(column => Names[column].IsIssued)
            .ThenBy(column => preview.DistinctCount(column) == 1)
            .ThenByDescending(HasClocks)
            .ThenByDescending(column => StatedClock.NamesUtc(Names[column].Text) || preview.Mostly(column, HasOffset))
            .ThenBy(column => Names[column].MarksEnd);

    private bool HoldsDates(int column)
    {
        // A number is a date only where the header or the column's place says so too.
        var mayHoldNumbers = (Names[column].IsTime || column == 0) && Names[column].LoadScore < LoadScore.Vague;
        return preview.Mostly(column, TimeParser.IsTime)
            || (mayHoldNumbers && preview.Mostly(column, cell => TimeParser.TryNumeric(cell, out _)))
            || (Names[column].LoadScore < LoadScore.Vague && HoldsShortMonths(column));
    }

    /// <summary>The months must differ, since a column of Jan-18, Jan-19 and so on holds days.</summary>
    private bool HoldsShortMonths(int column)
    {
        var months = preview
            .Cells(column)
            .ConvertAll(cell => DateParser.TryShortMonth(cell, out var date) ? date.Month : 0);
        var readable = months.FindAll(month => month > 0);
        var cellsPerMonth = preview.DistinctCount(column) / (double)Math.Max(1, readable.Distinct().Count());
        var coversYears = readable.Distinct().Count() == 12 || cellsPerMonth <= 1;
        return readable.Count > NearlyAll * months.Count && coversYears;
    }

    private DateForm FormOf(int column)
    {
        if (HoldsShortMonths(column))
        {
            return DateForm.ShortMonth;
        }

        return preview.Mostly(column, NumberParser.IsNumber) ? DateForm.Numeric : DateForm.Text;
    }

    private void ChooseMonthAndDay()
    {
        if (ChangesByRow(columns[Roles.Year]))
        {
            return;
        }

        var months = columns.Free.Where(column => Names[column].IsMonth || IsGarbledCount(column, most: 12));
        columns.Choose(Roles.Month, months.Take(1), name => name.IsMonth);
        if (columns.Has(Roles.Month))
        {
            var days = columns.Free.Where(column => Names[column].IsDay || IsGarbledCount(column, most: 31));
            columns.Choose(Roles.Day, days.Take(1), name => name.IsDay);
        }
    }

    private void ChooseHour()
    {
        var hours = columns
            .Free.Where(HoldsHours)
            .OrderByDescending(column => preview.Mostly(column, IsClock))
            .ThenByDescending(column => Names[column].IsTime)
            .ThenBy(column => Names[column].MarksEnd);
        columns.Choose(Roles.Hour, hours, name => name.IsTime);
    }

    /// <summary>Whether a column whose header cannot be read holds only whole numbers from 1 up to a bound.</summary>
    private bool IsGarbledCount(int column, int most) =>
        table.DoubtfulEncoding is not null
        && Names[column].IsUnreadable
        && preview.Cells(column).Count > 0
        && preview
            .Cells(column)
            .TrueForAll(cell => int.TryParse(cell, out var number) && number >= 1 && number <= most);

    private bool ChangesByRow(int column)
    {
        var cells = preview.Cells(column);
        var changes = cells.Zip(cells.Skip(1)).Count(pair => pair.First != pair.Second);
        return 2 * changes >= cells.Count - 1;
    }

    private bool HoldsYears(int column)
    {
        var name = Names[column];
        if (name.LoadScore >= LoadScore.Phrase || !preview.Mostly(column, DateParser.IsYear))
        {
            return false;
        }

        var read = preview.Cells(column).Select(cell => DateParser.TryYear(cell, out var year) ? year : 0);
        var years = read.Where(year => year > 0).Distinct().Order().ToList();
        var areLikely = years[0] >= DateParser.EarliestLikelyYear && years[^1] <= DateParser.LatestLikelyYear;
        var areDense = years[^1] - years[0] < 2 * years.Count;
        return name.IsYear || (areLikely && (name.IsTime || (name.LoadScore < LoadScore.Vague && areDense)));
    }

    /// <summary>
    /// Dates at one or two times of day, such as midnight in winter and in summer, say nothing of the hour.
    /// </summary>
    private bool HasClocks(int column)
    {
        var clocks = preview
            .Cells(column)
            .Select(cell => TimeParser.TryAny(cell, out var time) ? time.Clock.Seconds : 0);
        return clocks.Distinct().Count() > 2;
    }

    private bool HoldsHours(int column) =>
        preview.Mostly(column, IsClock) || IsNamedHour(column) || CountsHours(column);

    private bool IsNamedHour(int column)
    {
        var name = Names[column];
        var namesTimeOfDay =
            name is { IsTime: true, IsYear: false, IsMonth: false, IsDay: false } && (name.IsHour || !name.IsDate);
        return namesTimeOfDay
            && name is { LoadScore: < LoadScore.Vague, IsTemperature: false }
            && preview.Mostly(column, cell => ClockParser.TryHour(cell, out _))
            && preview.DistinctCount(column) > 1;
    }

    /// <summary>Whether a column without a header that can be read counts the hours of a day.</summary>
    private bool CountsHours(int column)
    {
        var count = preview.DistinctCount(column);
        var hasNoHeader = preview.Header.Number == 0;
        var isUnnamed = hasNoHeader || (Names[column].IsUnreadable && count >= FewestHours);
        return isUnnamed && Names.Length > 2 && preview.StartsCounting(column) && count <= MostHours;
    }
}
