using Forecasting.Hosting;
using Forecasting.Series;
using Forecasting.V1;

namespace Forecasting.Cli;

/// <summary><c>forecast clean</c>: the series as understood and screened, in a form that reads back the same.</summary>
internal sealed class CleanCommand : CliCommand
{
    private readonly InputOptions _input = new();
    private readonly OutputOptions _output;
    private readonly OutputClock _clock;
    private readonly ServerOptions _server;

    public CleanCommand()
        : base("clean", "Write a file's series as they were understood and screened.", "clean load.xlsx --timezone America/Toronto")
    {
        _input.AddTo(this);
        (_output, _clock, _server) = (new(this), new(this), new(this));
    }

    public override async Task<int> RunAsync(Invocation invocation)
    {
        _output.Check(invocation);
        await using var connection = await _server.ConnectAsync(invocation);
        var read = await _input.ReadAsync(invocation.Parsed, connection.Client.Diagnostics, Resolution.Unspecified, screenLoad: true, invocation.Cancellation);
        if (read.Parts.DistinctBy(part => part.Series.Resolution).Count() > 1)
        {
            throw Invocation.Misuse("The series have different resolutions, which one table cannot hold. Clean each kind from a file of its own.");
        }

        var table = read.Parts[0].Series.Resolution == Resolution.Year ? Years(read.Parts, invocation) : Readings(read.Parts, invocation);
        return _output.Write(invocation, new(table, new ReadResponse { Files = { read.Files }, Findings = { read.Findings }, Parts = { read.Parts } }) { Findings = read.Findings });
    }

    private static double? Cell(double value) => double.IsNaN(value) ? null : value;

    private Table Years(List<SeriesData> parts, Invocation invocation)
    {
        var width = parts.Exists(part => part.Years.Any(year => year.PeakTime is not null)) ? 4 : 3;
        string[] columns = ["series", "year", "load", "peak_time"];
        return new(columns[..width], parts.SelectMany(part =>
        {
            var stamp = _clock.For(invocation, part.Series.TimeZone).Hour;
            return part.Years.Select(year => new object?[] { part.Series.Id, year.Year, year.HasLoad ? year.Load : null, year.PeakTime is null ? null : stamp(year.PeakTime) }[..width]);
        }));
    }

    private Table Readings(List<SeriesData> parts, Invocation invocation)
    {
        var isDaily = parts[0].Series.Resolution == Resolution.Day;
        var inputs = parts.SelectMany(part => part.Readings).SelectMany(reading => reading.Inputs()).Select(input => input.Name).Distinct().ToList();
        return new(["series", isDaily ? "date" : "timestamp", "load", .. inputs], parts.SelectMany(part =>
        {
            var (zone, stamp) = (Zones.Parse(part.Series.TimeZone), _clock.For(invocation, part.Series.TimeZone).Hour);
            return part.Readings.Select(object?[] (reading) =>
            [
                part.Series.Id,
                isDaily ? zone.DateOf(reading.StartTime.ToInstant()).Iso() : stamp(reading.StartTime),
                Cell(reading.LoadOrGap()),
                .. inputs.Select(name => Cell(reading.Input(name))),
            ]);
        }));
    }
}
