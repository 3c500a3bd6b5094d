using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>What a column can hold, besides the inputs of <see cref="InputNames"/>.</summary>
internal static class Roles
{
    public const string Time = "time";
    public const string Date = "date";
    public const string Hour = "hour";
    public const string Year = "year";
    public const string Series = "series";
    public const string Station = "station";
    public const string Load = "load";
    public const string Input = "input";
    public const string Issued = "issued";
    public const string Driver = "driver";

    // These are only ever found, and cannot be given.
    public const string Month = "month";
    public const string Day = "day";
    public const string Minute = "minute";
    public const string Unit = "unit";
    public const string HourAcross = "across";

    /// <summary>The roles that a caller can give.</summary>
    public static IReadOnlyList<string> Givable { get; } =
    [
        Time,
        Date,
        Hour,
        Year,
        Series,
        Load,
        Station,
        .. InputNames.Weather,
        InputNames.Price,
        Input,
        Issued,
        InputNames.Incumbent,
        Driver,
    ];

    public static string Of(ColumnRole choice) => choice.Role.Trim().ToLowerInvariant();

    public static bool SaysWhen(string role) =>
        role is Time or Date or Hour or Year or Month or Day or Minute or Issued;

    public static bool IsInput(string role) => role is Input or InputNames.Price || InputNames.Weather.Contains(role);
}

/// <summary>The roles that a table's columns have been given so far, and the columns that are still free.</summary>
internal sealed class ColumnChoices
{
    /// <summary>Stands for the column of a role that has none. Its cells are empty.</summary>
    public const int None = -1;

    /// <summary>As the name of the load, every column of numbers that has no other role.</summary>
    private const string EveryColumn = "*";

    private const int MostNamesSuggested = 40;

    private readonly Preview _preview;
    private readonly List<(string Role, int Column)> _taken = [];
    private readonly HashSet<int> _takenColumns = [];
    private readonly List<string> _guesses = [];

    /// <param name="table">The table.</param>
    /// <param name="preview">Its first rows.</param>
    /// <param name="given">The caller's choices.</param>
    /// <param name="holdsLoad">Whether it is a file of load. Only inputs may then be in another file instead.</param>
    public ColumnChoices(Table table, Preview preview, IEnumerable<ColumnRole> given, bool holdsLoad)
    {
        _preview = preview;
        foreach (var choice in given)
        {
            var role = Roles.Of(choice);
            if (!Roles.Givable.Contains(role))
            {
                var message = $"`columns` has no role '{choice.Role}'. {Suggestion.For(role, Roles.Givable)}";
                throw new ForecastingException(Codes.UnknownRole, message) { Field = "options.columns" };
            }

            var name = new ColumnName(CellText.Tidy(choice.Name).ToString()).Text;
            var column = Find(name, mayBeNumber: holdsLoad);
            if (column != None)
            {
                Take(role, column);
            }
            else if (role == Roles.Load && name == EveryColumn)
            {
                WantsEveryLoad = true;
            }
            else if (holdsLoad && !Roles.IsInput(role) && role != Roles.Issued)
            {
                var suggestion = Suggestion.For(choice.Name, All.Take(MostNamesSuggested).Select(preview.Label));
                throw new ForecastingException(
                    Codes.UnknownColumn,
                    $"{table.Name} has no column '{choice.Name}'. {suggestion}"
                );
            }
        }
    }

    /// <summary>Whether the caller asked for each column of numbers as a series.</summary>
    public bool WantsEveryLoad { get; }

    public IReadOnlyList<(string Role, int Column)> Taken => _taken;

    /// <summary>The choices that a column's header alone did not settle, in words.</summary>
    public IReadOnlyList<string> Guesses => _guesses;

    public IEnumerable<int> All => Enumerable.Range(0, _preview.Names.Length);

    public IEnumerable<int> Free => All.Where(column => !_takenColumns.Contains(column));

    /// <summary>A role's first column, or <see cref="None"/>.</summary>
    public int this[string role] => Of(role).FirstOrDefault(None);

    public bool Has(string role) => this[role] != None;

    public IEnumerable<int> Of(string role) =>
        _taken.Where(choice => choice.Role == role).Select(choice => choice.Column);

    public void Take(string role, int column)
    {
        if (_takenColumns.Add(column) || !_taken.Contains((role, column)))
        {
            _taken.Add((role, column));
        }
    }

    /// <summary>Gives a role that has no column the first of the candidates, if there is one.</summary>
    /// <param name="role">The role.</param>
    /// <param name="candidates">The columns that could have it, the likeliest first.</param>
    /// <param name="namesRole">Whether a header says so. If it does not, or there was a choice, it is a guess.</param>
    public void Choose(string role, IEnumerable<int> candidates, Func<ColumnName, bool> namesRole)
    {
        if (Has(role) || candidates.ToList() is not [var column, .. var others])
        {
            return;
        }

        Take(role, column);
        if (others.Count > 0 || !namesRole(_preview.Names[column]))
        {
            var passedOver = others.Count > 0 ? $" (not {_preview.List(others)})" : "";
            _guesses.Add($"the {role} from {_preview.List([column])}{passedOver}");
        }
    }

    private int Find(string name, bool mayBeNumber)
    {
        var exact = All.Where(column => _preview.Names[column].Text == name);
        var inAnyCase = All.Where(column =>
            _preview.Names[column].Text.Equals(name, StringComparison.OrdinalIgnoreCase)
            || _preview.Header[column].Equals(name, StringComparison.OrdinalIgnoreCase)
        );
        var byNumber = All.Where(column => mayBeNumber && $"{column + 1}" == name);
        return exact.Concat(inAnyCase).Concat(byNumber).FirstOrDefault(None);
    }
}
