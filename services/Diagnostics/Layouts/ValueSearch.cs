using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;
using Forecasting.Diagnostics.Weather;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>Finds the load and the inputs among the columns that say neither when a row is nor whose.</summary>
internal sealed class ValueSearch(Table table, Preview preview, ColumnChoices columns, List<Finding> findings)
{
    /// <summary>Air temperatures in °C lie within this distance of zero.</summary>
    private const double WidestCelsius = 60;

    private ColumnName[] Names => preview.Names;

    /// <summary>The free columns that hold numbers, or that have a header and nothing yet.</summary>
    private IEnumerable<int> Numeric =>
        columns.Free.Where(column =>
            IsEmpty(column) ? Names[column].Text != "" : preview.Cells(column).Exists(NumberParser.IsNumber)
        );

    public void ChooseInputs(bool needsLoad)
    {
        var temperatures = Numeric
            .Where(column => Names[column] is { IsTemperature: true, LoadScore: < LoadScore.Phrase })
            .OrderBy(column => Names[column].IsSideTemperature)
            .ToList();
        if (!columns.Has(InputNames.Temperature) && temperatures.Count > 1)
        {
            var message =
                $"{table.Name}: the temperature is taken from '{preview.Label(temperatures[0])}', "
                + $"not from {preview.List(temperatures.Skip(1))}. `columns={{role: temperature, name: NAME}}` picks "
                + "another, and `columns={role: input, name: NAME}` adds one.";
            findings.Add(Finding.Warning(Codes.SeveralTemperatures, message));
        }

        columns.Choose(InputNames.Temperature, temperatures.Take(1), _ => true);
        columns.Choose(InputNames.Temperature, GarbledTemperature(needsLoad), _ => false);
        columns.Choose(InputNames.Humidity, Numeric.Where(column => Names[column].IsHumidity), _ => true);
        columns.Choose(InputNames.Price, Numeric.Where(column => Names[column].IsPrice), _ => true);
        foreach (var variable in WeatherColumns.Variables)
        {
            var isGiven = columns.Of(Roles.Input).Any(column => preview.Label(column) == variable);
            var mayBeLoad = columns.WantsEveryLoad || (needsLoad && Amounts().Count < 2);
            if (!isGiven && !mayBeLoad)
            {
                columns.Choose(variable, WeatherColumns.Candidates(variable, preview, Numeric), _ => true);
            }
        }
    }

    /// <param name="isIncumbent">
    /// Whether the file is the caller's own forecast, whose column is then the likeliest.
    /// </param>
    public void ChooseLoad(bool isIncumbent)
    {
        var amounts = Amounts();
        var possible = amounts.FindAll(column => Score(column) > LoadScore.Impossible);
        var forecasts = isIncumbent ? amounts.FindAll(column => Names[column].IsForecast) : [];
        var best = forecasts.Count > 0 ? forecasts : possible.GroupBy(Score).MaxBy(group => group.Key)?.ToList() ?? [];

        // A lone column is the load even if no cell is a number, so that the error can name the row.
        if (best.Count == 0 && columns.Free.ToList() is [var only] && Score(only) > LoadScore.Impossible)
        {
            best.Add(only);
        }

        if (best.Count != 1)
        {
            throw best.Count == 0 ? NoLoad() : SeveralLoads(best);
        }

        var others = amounts.FindAll(column => column != best[0] && !IsPartOfTime(column));
        columns.Choose(Roles.Load, best, name => name.LoadScore >= LoadScore.Vague || others.Count > 0);
        if (others.Count > 0)
        {
            var message =
                $"{table.Name}: the load is taken from '{preview.Label(best[0])}'. "
                + $"Not used: {preview.List(others)}. `columns` changes that.";
            findings.Add(Finding.Info(Codes.ColumnsUnused, message));
        }
    }

    /// <summary>Makes each column of numbers a series, apart from remarks and parts of the time.</summary>
    public void ChooseEveryLoad()
    {
        var loads = Amounts().FindAll(column => !IsPartOfTime(column) && !Names[column].IsRemark);
        loads.RemoveAll(column => !IsEmpty(column) && !preview.Mostly(column, NumberParser.IsNumber));
        loads.ForEach(column => columns.Take(Roles.Load, column));
        if (!columns.Has(Roles.Load))
        {
            throw NoLoad();
        }

        var others = columns.All.Except(columns.Of(Roles.Load));
        var message =
            $"{table.Name}: each of {preview.List(loads)} is a series. Not taken as one: {preview.List(others)}.";
        findings.Add(Finding.Info(Codes.ColumnsAssumed, message));
    }

    private bool IsEmpty(int column) => preview.Cells(column).Count == 0;

    private bool IsPartOfTime(int column) =>
        Names[column] is { IsTime: true, LoadScore: < LoadScore.Vague }
        && !IsEmpty(column)
        && (DateParser.IsYear(preview.Cells(column)[0]) || preview.Cells(column).TrueForAll(IsCountOrTime));

    private static bool IsCountOrTime(string cell) => int.TryParse(cell, out _) || TimeParser.TryAny(cell, out _);

    /// <summary>The numeric columns, apart from row numbers such as pandas and R write.</summary>
    private List<int> Amounts()
    {
        var numeric = Numeric.ToList();
        return numeric.Count > 1 ? numeric.FindAll(column => !IsRowNumber(column)) : numeric;
    }

    private bool IsRowNumber(int column)
    {
        var numbers = preview.Numbers(column).ToList();
        var countsUp = numbers.Count > 3 && numbers.Zip(numbers.Skip(1)).All(pair => pair.Second == pair.First + 1);
        var isNamedSo = Names[column].Text == "" || Names[column].LoadScore == LoadScore.Unlikely;
        return Names[column].LoadScore < LoadScore.Vague && (preview.StartsCounting(column) || (countsUp && isNamedSo));
    }

    private LoadScore Score(int column) =>
        Names[column] switch
        {
            { IsForecast: true } => LoadScore.Unlikely,
            { IsPrice: true } or { IsHumidity: true } => LoadScore.Impossible,
            { IsTemperature: true, LoadScore: < LoadScore.Phrase } => LoadScore.Impossible,
            { IsTime: true, LoadScore: < LoadScore.Vague } => LoadScore.Impossible,
            { LoadScore: < LoadScore.Phrase } when IsEmpty(column) => LoadScore.Unlikely,
            var name => name.LoadScore,
        };

    /// <summary>
    /// Under headers that a wrong code page garbled, the one column whose numbers could be temperatures.
    /// </summary>
    private List<int> GarbledTemperature(bool needsLoad)
    {
        var numeric = table.DoubtfulEncoding is null ? [] : Numeric.Where(column => !IsEmpty(column)).ToList();
        var mild = numeric.FindAll(column =>
            Names[column].IsUnreadable && preview.Numbers(column).All(value => Math.Abs(value) <= WidestCelsius)
        );
        var leavesLoad = !needsLoad || numeric.Count > 1;
        return mild.Count == 1 && leavesLoad ? mild : [];
    }

    private ForecastingException NoLoad() =>
        new(
            Codes.NoLoadColumn,
            $"{table.At(preview.FirstRow)}: no column holds a load. Name it with `columns={{role: load, name: NAME}}`. "
                + $"The columns are: {preview.List(columns.All)}."
        );

    private ForecastingException SeveralLoads(List<int> candidates) =>
        new(
            Codes.AmbiguousLoadColumn,
            $"{table.Name}: the load could be any of {preview.List(candidates)}. Name it with "
                + "`columns={role: load, name: NAME}`, or give `columns={role: load, name: *}` if each is a series."
        );
}
