using Forecasting.V1;

namespace Forecasting.Cli.Planning;

/// <summary>A column for each addition that any row has. In a row without it, its effect is zero.</summary>
internal sealed class AdditionColumns(IEnumerable<NamedValue> effects)
{
    private readonly List<string> _additions =
    [
        .. effects.Select(effect => effect.Name).Distinct(StringComparer.OrdinalIgnoreCase),
    ];

    public IReadOnlyList<string> Additions => _additions;

    public IEnumerable<string> Names => _additions.Select(name => $"added_{name}");

    public static double EffectOf(string name, IEnumerable<NamedValue> effects) =>
        effects
            .Where(effect => effect.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            .Sum(effect => effect.Value);

    public IEnumerable<object> Cells(IEnumerable<NamedValue> ofRow) =>
        _additions.Select(name => (object)EffectOf(name, ofRow));
}
