using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>The columns that the caller has named, found in one table, and those that are still free.</summary>
internal sealed class ColumnChoices
{
    private static readonly string[] Roles =
    [
        "time",
        "date",
        "hour",
        "year",
        "series",
        "load",
        InputNames.Temperature,
        InputNames.Humidity,
        InputNames.Price,
        "input",
        "issued",
        InputNames.Incumbent,
    ];

    private readonly Preview preview;
    private readonly List<(string Role, int Column)> taken = [];

    /// <param name="table">The table.</param>
    /// <param name="preview">Its first rows.</param>
    /// <param name="given">The caller's choices.</param>
    /// <param name="isRequired">Whether a role's column must be in this table, and not in another file of the request.</param>
    public ColumnChoices(Table table, Preview preview, IEnumerable<ColumnRole> given, Func<string, bool> isRequired)
    {
        this.preview = preview;
        foreach (var choice in given)
        {
            var role = choice.Role.Trim().ToLowerInvariant();
            if (!Roles.Contains(role))
            {
                throw new ForecastingException(
                    Codes.UnknownRole,
                    $"--column has no role '{choice.Role}'. {Suggestion.For(role, Roles)}"
                )
                {
                    Field = "options.columns",
                };
            }

            var column = Find(new ColumnName(CellText.Tidy(choice.Name).ToString()).Text, isRequired("load"));
            if (column >= 0)
            {
                Take(role, column);
            }
            else if (isRequired(role))
            {
                throw new ForecastingException(
                    Codes.UnknownColumn,
                    $"{table.Name} has no column '{choice.Name}'. {Suggestion.For(choice.Name, All.Take(40).Select(preview.Label))}"
                );
            }
        }
    }

    public IReadOnlyList<(string Role, int Column)> Taken => taken;

    public IEnumerable<int> Free => All.Where(column => !taken.Exists(choice => choice.Column == column));

    private IEnumerable<int> All => Enumerable.Range(0, preview.Names.Length);

    /// <summary>A role's first column, or -1.</summary>
    public int this[string role] => Of(role).DefaultIfEmpty(-1).First();

    public IEnumerable<int> Of(string role) =>
        taken.Where(choice => choice.Role == role).Select(choice => choice.Column);

    public void Take(string role, int column)
    {
        if (!taken.Contains((role, column)))
        {
            taken.Add((role, column));
        }
    }

    /// <summary>Gives a role that has no column the first of the candidates, if there is one.</summary>
    public void Guess(string role, IEnumerable<int> candidates)
    {
        if (this[role] < 0 && candidates.DefaultIfEmpty(-1).First() is >= 0 and var column)
        {
            Take(role, column);
        }
    }

    private int Find(string name, bool byNumber) =>
        All.Where(column => preview.Names[column].Text == name)
            .Concat(
                All.Where(column =>
                    preview.Names[column].Text.Equals(name, StringComparison.OrdinalIgnoreCase)
                    || Preview.Cell(preview.Header, column).Equals(name, StringComparison.OrdinalIgnoreCase)
                )
            )
            .Concat(All.Where(column => byNumber && $"{column + 1}" == name))
            .DefaultIfEmpty(-1)
            .First();
}
