using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Problems;
using DecimalMark = Forecasting.V1.DecimalMark;

namespace Forecasting.Diagnostics.Cells;

/// <summary>Decides what the mark in such a number as 1,234 means.</summary>
internal static class DecimalMarks
{
    /// <summary>The caller's mark, or zero for none.</summary>
    public static char Of(DecimalMark given) =>
        given switch
        {
            DecimalMark.Point => '.',
            DecimalMark.Comma => ',',
            _ => '\0',
        };

    /// <summary>A column that has only such numbers takes the mark that the table shows, or else the point.</summary>
    public static void Settle(
        IReadOnlyList<NumberColumn> columns,
        Table table,
        IEnumerable<char> marksInTable,
        List<Finding> findings
    )
    {
        var shown = marksInTable.Where(mark => mark != '\0').Distinct().ToList();
        foreach (var column in columns)
        {
            if (column.Undecided is { } example && shown.Count != 1)
            {
                AssumePoint(table, example, findings);
            }

            column.Settle(shown.Count == 1 ? shown[0] : '.');
        }
    }

    private static void AssumePoint(Table table, (int Row, string Text, char Mark) example, List<Finding> findings)
    {
        var subject = $"{table.At(example.Row)}: the '{example.Mark}' in '{example.Text}'";
        if (table.Separator == ';')
        {
            throw new ForecastingException(
                Codes.AmbiguousNumber,
                $"{subject} may mark decimals or thousands. "
                    + "Say which with `decimal_mark=DECIMAL_MARK_POINT` or `decimal_mark=DECIMAL_MARK_COMMA`."
            );
        }

        // Between commas, a point is a decimal mark as a matter of course.
        if (example.Mark == ',' || table.Separator != ',')
        {
            var meaning = example.Mark == ',' ? "thousands" : "decimals";
            var message = $"{subject} is taken to mark {meaning}. `decimal_mark=DECIMAL_MARK_COMMA` says otherwise.";
            findings.Add(Finding.Info(Codes.DecimalMarkAssumed, message));
        }
    }
}
