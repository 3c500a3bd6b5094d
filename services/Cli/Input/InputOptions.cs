using System.CommandLine;
using Forecasting.Client;
using Forecasting.Series.Weather;
using Forecasting.V1;

namespace Forecasting.Cli.Input;

/// <summary>
/// The files of a command, and the flags that say how to read them. What they mean is up to Diagnostics.
/// </summary>
/// <param name="filesAreOptional">For a command that can also work on a stored series.</param>
internal sealed class InputOptions(bool filesAreOptional = false)
{
    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "CSV, xlsx or xls, plain or gzipped; - for standard input. Several files make one history.",
        Arity = filesAreOptional ? ArgumentArity.ZeroOrMore : ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _zone = Text("--timezone", "ZONE", "Where the load is, such as America/Toronto.");
    private readonly Option<string> _unit = Text(
        "--unit",
        "NAME",
        "The unit's name, such as MW. Values are never converted."
    );
    private readonly Option<string[]> _holidays = Many(
        "--holidays",
        "CODE|FILE",
        "A country or region (US, CA-ON), or a file of date,name. Repeat it to add days."
    );
    private readonly Option<string> _weekend = Text("--weekend", "DAYS", "The weekly days off, such as fri,sat.");
    private readonly Option<string[]> _abnormal = Many(
        "--abnormal",
        "FROM/TO",
        "An outage, curtailment or lockdown, in local dates or times."
    );
    private readonly Option<string[]> _columns = Many(
        "--column",
        "ROLE=NAME",
        "Name a column: time, date, hour, year, series, load, station, temperature, humidity, irradiance, wind, "
            + "cloud, price, input or driver. load=* takes every column."
    );

    private readonly Option<string> _encoding = Text(
        "--encoding",
        "NAME",
        "The encoding of text files, such as windows-1251 (default: detected)."
    );
    private readonly Option<string> _readings = Text(
        "--readings",
        "load|register",
        "Whether values are load, or a meter's running total (default: detected)."
    );
    private readonly Option<string> _step = Text(
        "--step",
        "15m|30m|1h",
        "The time that a row of the result covers (default: a stored series' own, or 1h)."
    );

    private readonly Option<string[]> _hierarchy = Many(
        "--hierarchy",
        "FILE",
        "Which series add up to which: parent,child[,weight][,from][,to]."
    );

    private readonly Option<string> _sheet = Text("--sheet", "NAME", "A workbook's sheet, by name or number.");
    private readonly Option<string> _clock = Text(
        "--clock",
        "ZONE|OFFSET",
        "The stamps' clock, when it is not --timezone."
    );
    private readonly Option<string> _stamps = Text("--stamps", "start|end", "Which end of its interval a stamp marks.");
    private readonly Option<string> _dateOrder = Text("--date-order", "dmy|mdy", "The order of day and month.");
    private readonly Option<string> _calendar = Text("--calendar", "persian", "The calendar of the dates.");
    private readonly Option<string> _decimal = Text("--decimal", "point|comma", "The decimal mark.");
    private readonly Option<bool> _energy = new("--energy")
    {
        Description = "Readings are energy: sum them to hours instead of averaging.",
    };
    private readonly Option<string> _temperatureUnit = Text("--temperature-unit", "C|F|K", "The unit of temperatures.");
    private readonly Option<string> _duplicates = Text(
        "--duplicates",
        "first|last|mean",
        "What to keep when one time has two loads."
    );
    private readonly Option<bool> _noScreen = new("--no-screen")
    {
        Description = "Keep every reading, however wrong it looks.",
    };
    private readonly Option<string[]> _weather = Many(
        "--weather",
        $"FILE|{WeatherProvider.Name}",
        "Weather, joined by time. A file may have the columns 'station' or 'series', and 'issued' for forecasts."
    );
    private readonly FeedOptions _feed = new();
    private readonly Option<string> _weatherClock = Text("--weather-clock", "ZONE|OFFSET", "The weather file's clock.");
    private readonly Option<string> _weatherStamps = Text(
        "--weather-stamps",
        "start|end",
        "Which end of its interval a weather stamp marks."
    );
    private readonly Option<string> _season = Text(
        "--season",
        "MONTHS",
        "For years made from hours: the months that count, such as nov-mar."
    );
    private readonly Option<string> _yearStart = Text(
        "--year-start",
        "MONTH",
        "For years made from hours: the first month, such as jul."
    );
    private readonly Option<string> _measure = Text(
        "--measure",
        "peak|energy",
        "For years made from hours: what stands for a year."
    );
    private readonly Option<string> _incumbent = Text(
        "--incumbent",
        "COLUMN|FILE",
        "Your own forecast, to be scored beside the methods."
    );

    /// <summary>Whether weather is wanted also for the years that have no load.</summary>
    public bool KeepsAllWeather { get; init; }

    /// <summary>Whether the first location gives the sun's position, and so has a use without a feed.</summary>
    public bool UsesSun { get; init; }

    /// <summary>Whether stations are read once for all series, as Trainer and Serving can take them.</summary>
    public bool SharesStations { get; set; }

    /// <summary>Whether what is read will be stored, so that fetched weather keeps its time of issue.</summary>
    public bool IsForStoring { get; set; }

    /// <summary>Adds <c>--step</c>, for a command that can work on steps shorter than an hour.</summary>
    public void AddStepTo(Command command) => command.Options.Add(_step);

    public void AddHierarchyTo(Command command) => command.Options.Add(_hierarchy);

    /// <summary>The minutes that <c>--step</c> gives, or null.</summary>
    public int? StepMinutes(ParseResult parsed) => FlagValues.StepMinutes(parsed.GetValue(_step));

    /// <summary>Whether the files can be read a second time, which standard input cannot.</summary>
    public bool CanReadAgain(ParseResult parsed) => parsed.GetValue(_files)?.Contains("-") != true;

    /// <summary>The step without <c>--step</c>, in minutes: that of the stored series which the files add to.</summary>
    public int StoredStepMinutes { get; set; }

    /// <summary>Adds the files and the reading flags.</summary>
    /// <param name="command">The command.</param>
    /// <param name="withIncumbent">True for a backtest.</param>
    /// <param name="withYears">False for a command that has its own idea of seasons.</param>
    public void AddTo(Command command, bool withIncumbent = false, bool withYears = true)
    {
        command.Arguments.Add(_files);
        Option[] options =
        [
            _zone,
            _unit,
            _holidays,
            _weekend,
            _abnormal,
            _columns,
            _sheet,
            _encoding,
            _clock,
            _stamps,
            _dateOrder,
            _calendar,
            _decimal,
            _energy,
            _readings,
            _temperatureUnit,
            _duplicates,
            _noScreen,
            _weather,
            _feed.Flag,
            _weatherClock,
            _weatherStamps,
            .. withYears ? [_season, _yearStart, _measure] : Array.Empty<Option>(),
        ];
        Array.ForEach(options, command.Options.Add);
        if (withIncumbent)
        {
            command.Options.Add(_incumbent);
        }
    }

    public bool HasFiles(ParseResult parsed) => parsed.GetValue(_files) is { Length: > 0 };

    public bool HasWeather(ParseResult parsed) => parsed.GetValue(_weather) is { Length: > 0 };

    public bool FetchesWeather(ParseResult parsed) => (parsed.GetValue(_weather) ?? []).Any(FeedOptions.IsProvider);

    /// <summary>The first <c>--location</c>, if any.</summary>
    public Location? Location(ParseResult parsed) => _feed.Places(parsed).FirstOrDefault();

    public bool HasHierarchy(ParseResult parsed) => parsed.GetValue(_hierarchy) is { Length: > 0 };

    public bool HasIncumbent(ParseResult parsed) => parsed.GetValue(_incumbent) is not null;

    /// <summary>
    /// The first flag given that says what a series is, or adds to it, and not only how a file is spelt.
    /// </summary>
    public string? DescribingFlag(ParseResult parsed)
    {
        Option[] describing = [_zone, _unit, _holidays, _weekend, _abnormal, _weather, _columns];
        return Array.Find(describing, flag => parsed.GetResult(flag) is { Implicit: false })?.Name;
    }

    /// <summary>False under <c>--no-screen</c>.</summary>
    public bool Screens(ParseResult parsed) => !parsed.GetValue(_noScreen);

    /// <summary>Sends the files to Diagnostics and gathers what it makes of them.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="client">The deployment.</param>
    /// <param name="wanted">
    /// Year, Hour, Day (hours or daily peaks, as the file has them) or Unspecified (anything).
    /// </param>
    /// <param name="screenLoad">False when Trainer will screen at each origin.</param>
    /// <param name="cancellationToken">Cancels the call.</param>
    /// <param name="zone">The time zone, unless <c>--timezone</c> gives one.</param>
    /// <param name="sideFiles">Further files, which the command has flags of its own for.</param>
    public Task<ReadResult> ReadAsync(
        ParseResult parsed,
        ForecastingClient client,
        Resolution wanted,
        bool screenLoad,
        CancellationToken cancellationToken,
        string? zone = null,
        IEnumerable<(string Path, FileRole Role)>? sideFiles = null
    )
    {
        var options = ToOptions(parsed);
        options.TimeZone = parsed.GetValue(_zone) ?? zone ?? "";
        var definesYears = !options.Year.Equals(new());
        options.Resolution = wanted == Resolution.Unspecified && definesYears ? Resolution.Year : wanted;
        options.DeferScreening = !screenLoad;
        options.KeepAllWeather = KeepsAllWeather;
        options.ShareStations = SharesStations;
        options.WeatherFeed = Feed(parsed);
        var paths = parsed.GetValue(_files) ?? [];
        List<(string Path, FileRole Role)> files =
        [
            .. paths.Select(path => (path, FileRole.Load)),
            .. (parsed.GetValue(_weather) ?? [])
                .Where(path => !FeedOptions.IsProvider(path))
                .Select(path => (path, FileRole.Weather)),
            .. (parsed.GetValue(_holidays) ?? []).Where(IsFile).Select(path => (path, FileRole.Holidays)),
            .. (parsed.GetValue(_hierarchy) ?? []).Select(path => (path, FileRole.Hierarchy)),
            .. sideFiles ?? [],
        ];
        if (parsed.GetValue(_incumbent) is { } incumbent)
        {
            if (File.Exists(incumbent) || Path.GetExtension(incumbent) is ".csv" or ".xlsx" or ".xls" or ".gz")
            {
                files.Add((incumbent, FileRole.Incumbent));
            }
            else
            {
                options.Columns.Add(new ColumnRole { Role = "incumbent", Name = incumbent });
            }
        }

        return Upload.ReadAsync(client, options, files, cancellationToken);
    }

    /// <summary>
    /// The holiday codes and weekend given, for a command that describes a series without reading one.
    /// </summary>
    public V1.Calendar Calendar(ParseResult parsed) =>
        new()
        {
            HolidayCodes =
            {
                (parsed.GetValue(_holidays) ?? []).Where(value => !IsFile(value)).SelectMany(value => value.Split(',')),
            },
            WeekendDays = { FlagValues.Weekdays(_weekend.Name, parsed.GetValue(_weekend)) },
        };

    private static bool IsFile(string holidays) =>
        holidays.AsSpan().ContainsAny('.', '/', '\\') || (holidays.Length > 2 && File.Exists(holidays));

    private static Option<string> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static Option<string[]> Many(string name, string value, string description) =>
        new(name)
        {
            HelpName = value,
            Description = description,
            Arity = ArgumentArity.OneOrMore,
        };

    private WeatherFeed? Feed(ParseResult parsed)
    {
        var places = _feed.Places(parsed);
        if (FetchesWeather(parsed))
        {
            return new()
            {
                Provider = WeatherProvider.Name,
                KeepIssueTime = IsForStoring,
                Locations = { places },
            };
        }

        // Diagnostics says that these have no use.
        var unused = places.Skip(UsesSun ? 1 : 0).ToList();
        return unused.Count > 0 ? new() { Locations = { unused } } : null;
    }

    private ReadOptions ToOptions(ParseResult parsed)
    {
        T Choice<T>(Option<string> flag)
            where T : struct, Enum => FlagValues.Choice<T>(flag.Name, parsed.GetValue(flag));

        var season = FlagValues.Season(_season.Name, parsed.GetValue(_season));
        return new()
        {
            Unit = parsed.GetValue(_unit) ?? "",
            Calendar = Calendar(parsed),
            AbnormalPeriods = { parsed.GetValue(_abnormal) ?? [] },
            Columns = { (parsed.GetValue(_columns) ?? []).Select(FlagValues.Column) },
            StepMinutes = StepMinutes(parsed) ?? StoredStepMinutes,
            Sheet = parsed.GetValue(_sheet) ?? "",
            Encoding = parsed.GetValue(_encoding) ?? "",
            Readings = Choice<Readings>(_readings),
            Clock = parsed.GetValue(_clock) ?? "",
            Stamps = Choice<Stamps>(_stamps),
            DateOrder = Choice<DateOrder>(_dateOrder),
            DateCalendar = parsed.GetValue(_calendar) is "gregorian"
                ? DateCalendar.Unspecified
                : Choice<DateCalendar>(_calendar),
            DecimalMark = parsed.GetValue(_decimal) switch
            {
                "." => DecimalMark.Point,
                "," => DecimalMark.Comma,
                _ => Choice<DecimalMark>(_decimal),
            },
            Energy = parsed.GetValue(_energy),
            TemperatureUnit = Choice<TemperatureUnit>(_temperatureUnit),
            Duplicates = Choice<Duplicates>(_duplicates),
            NoScreen = parsed.GetValue(_noScreen),
            WeatherClock = parsed.GetValue(_weatherClock) ?? "",
            WeatherStamps = Choice<Stamps>(_weatherStamps),
            Year = new()
            {
                Measure = Choice<Measure>(_measure),
                StartMonth = FlagValues.Month(_yearStart.Name, parsed.GetValue(_yearStart)),
                SeasonFirstMonth = season.First,
                SeasonLastMonth = season.Last,
            },
        };
    }
}
