using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Layouts;
using Forecasting.Diagnostics.Tables;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Intake;

/// <summary>What the steps of one read share.</summary>
internal sealed class ReadJob(ReadOptions options, Limits limits, CancellationToken cancellationToken)
{
    public ReadOptions Options => options;

    public Limits Limits => limits;

    public CancellationToken CancellationToken => cancellationToken;

    /// <summary>The caller's zone, if any.</summary>
    public DateTimeZone? Zone { get; } = options.TimeZone == "" ? null : Zones.Parse(options.TimeZone);

    /// <summary>The caller's clock for the stamps, if any.</summary>
    public DateTimeZone? Clock { get; } = options.Clock == "" ? null : Zones.Parse(options.Clock);

    /// <summary>The zone that the load's stamps suggested, which then serves for the other files too.</summary>
    public DateTimeZone? AssumedZone { get; set; }

    /// <summary>Counts what is read.</summary>
    public CellBudget Cells { get; } = new(limits);

    /// <summary>Counts what is made of it, gaps included.</summary>
    public CellBudget Values { get; } = new(limits);

    /// <summary>Findings about whole files.</summary>
    public List<Finding> Findings { get; } = [];

    public Temperatures Temperatures => field ??= new(options.TemperatureUnit, Findings);

    public List<FileAccount> Accounts { get; } = [];

    /// <summary>The headers of every file read, for suggesting one.</summary>
    public HashSet<string> Headers { get; } = [];

    /// <summary>A text file's one table, or a workbook's sheets. The caller's sheet is that of the load.</summary>
    public IReadOnlyList<(string Sheet, Table Table)> TablesOf(SourceFile file) =>
        file.IsWorkbook
            ? Workbook.Sheets(file, file.Role == FileRole.Load ? options.Sheet : "")
            : [("", TextTable.Open(file))];

    /// <summary>The layout of a file's table, or of the one sheet that holds such a table.</summary>
    public Layout LayoutOf(SourceFile file)
    {
        var (layouts, faults) = (new List<(string Sheet, Layout Layout)>(), new List<ForecastingException>());
        foreach (var (sheet, table) in TablesOf(file))
        {
            cancellationToken.ThrowIfCancellationRequested();
            try
            {
                layouts.Add((sheet, new(table, file.Role, options, limits)));
            }
            catch (ForecastingException error) when (error.Fault != Fault.LimitExceeded)
            {
                faults.Add(error);
            }
        }

        // A cover sheet can hold a date and a number too.
        var tables = layouts.FindAll(found => found.Layout.Preview.Body.Count > 2) is { Count: > 0 } full
            ? full
            : layouts;
        var unclear = faults.Find(fault => fault.Reason == Codes.AmbiguousLoadColumn);
        return tables switch
        {
            [var only] when unclear is null => only.Layout,
            [] or [_] => throw unclear ?? faults.MinBy(fault => fault.Reason is Codes.EmptyFile or Codes.NoTimeColumn)!,
            _ => throw new ForecastingException(
                Codes.AmbiguousSheet,
                $"{file.Name} has data in the sheets {string.Join(", ", tables.Select(found => CellText.Quote(found.Sheet)))}. Pick one with --sheet NAME."
            ),
        };
    }
}
