using Forecasting.Diagnostics.Layouts;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Intake;

/// <summary>Says which of the caller's columns and options changed nothing, once the files have been read.</summary>
internal sealed class UnusedInputs(ReadJob job, ILookup<FileRole, SourceFile> files, IReadOnlyList<ReadSeries> series)
{
    private const int MostNamesSuggested = 40;

    private readonly ReadOptions _options = job.Options;
    private readonly List<ColumnRole> _found = [.. job.Accounts.SelectMany(file => file.Columns)];
    private readonly bool _isAnnual = series.Count > 0 && series.All(read => read.Series is AnnualSeries);

    /// <summary>
    /// An input may be in the load's file or in the weather's, so only now is it known to be in neither.
    /// </summary>
    public void CheckGivenColumnsExist()
    {
        var inputs = _options.Columns.Where(choice =>
            Roles.IsInput(Roles.Of(choice)) || Roles.Of(choice) is Roles.Issued or Roles.Station
        );
        if (inputs.FirstOrDefault(choice => !_found.Exists(column => IsChoice(column, choice))) is { } missing)
        {
            var suggestion = Suggestion.For(missing.Name, job.Headers.Take(MostNamesSuggested));
            throw new ForecastingException(
                Codes.UnknownColumn,
                $"No file has a column '{missing.Name}' for the role {missing.Role}. {suggestion}"
            );
        }
    }

    public IEnumerable<Finding> Findings() => Columns().Concat(Options());

    private static bool IsChoice(ColumnRole column, ColumnRole choice)
    {
        var name = new ColumnName(choice.Name.Trim()).Text;
        var isNamed = column.Name.StartsWith(name, StringComparison.OrdinalIgnoreCase) || int.TryParse(name, out _);
        return column.Role == Roles.Of(choice) && isNamed;
    }

    private IEnumerable<Finding> Columns()
    {
        var isDaily = _options.Resolution == Resolution.Day || series.All(read => read.Series is DailySeries);
        if (!_isAnnual && !isDaily)
        {
            yield break;
        }

        var reason = _isAnnual ? "an annual series takes no inputs" : "holiday peaks take no input but the temperature";
        var unused = _found.Where(column =>
            Roles.IsInput(column.Role) && (_isAnnual || column.Role != InputNames.Temperature)
        );
        foreach (var column in unused)
        {
            var message = $"The column '{column.Name}' is not used, since {reason}.";
            yield return _options.Columns.Any(choice => IsChoice(column, choice))
                ? Finding.Warning(Codes.InputUnused, message)
                : Finding.Info(Codes.ColumnsUnused, message);
        }
    }

    private IEnumerable<Finding> Options()
    {
        var hasWeather = files[FileRole.Weather].Any();
        var hasWorkbook = files[FileRole.Load].Any(file => file.IsWorkbook);
        var hasText = files.SelectMany(role => role).Any(file => !file.IsWorkbook);
        var hasTemperature = _found.Exists(column => column.Role == InputNames.Temperature);
        var setsCalendar = _options.Calendar?.Equals(new()) == false || files[FileRole.Holidays].Any();
        var definesYears = _options.Year?.Equals(new()) == false;
        (bool IsUnused, string Message)[] checks =
        [
            (_options.Sheet != "" && !hasWorkbook, "`sheet` changes nothing, since no file of load is a workbook."),
            (_options.Encoding != "" && !hasText, "`encoding` changes nothing, since a workbook names its own."),
            (
                _options.WeatherFeed is { Provider: "", Locations.Count: > 0 },
                "A `location` changes nothing, since no weather is fetched. Give `provider=open-meteo` to fetch it."
            ),
            (_options.WeatherClock != "" && !hasWeather, "`weather_clock` changes nothing without a weather file."),
            (
                _options.WeatherStamps != default && !hasWeather,
                "`weather_stamps` changes nothing without a weather file."
            ),
            (
                _options.TemperatureUnit != default && !hasTemperature,
                "`temperature_unit` changes nothing, since no column is a temperature."
            ),
            (setsCalendar && _isAnnual, "`holidays` and `weekend_days` change nothing in an annual series."),
            (
                definesYears && !series.Any(read => read.Series is AnnualSeries),
                "`season_first_month`, `start_month` and `measure` apply only to annual series."
            ),
        ];
        return checks
            .Where(check => check.IsUnused)
            .Select(check => Finding.Warning(Codes.OptionUnused, check.Message));
    }
}
