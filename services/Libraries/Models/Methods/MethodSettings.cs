using System.Globalization;
using Forecasting.Series.Problems;

namespace Forecasting.Models.Methods;

/// <summary>A method's settings: the caller's values over its defaults.</summary>
public sealed class MethodSettings
{
    private readonly IMethod _method;
    private readonly SortedDictionary<string, string> _values = new(StringComparer.Ordinal);

    /// <exception cref="ForecastingException">The method has no setting of a given name.</exception>
    public MethodSettings(IMethod method, IEnumerable<KeyValuePair<string, string>>? given = null)
    {
        _method = method;
        foreach (var setting in method.Settings)
        {
            _values[setting.Name] = setting.Default;
        }

        foreach (var (name, value) in given ?? [])
        {
            if (!_values.ContainsKey(name))
            {
                var advice = _values.Count == 0 ? "It takes no settings." : Suggestion.For(name, _values.Keys);
                throw new ForecastingException(
                    Codes.UnknownSetting,
                    $"The method {method.Name} has no setting '{name}'. {advice}"
                )
                {
                    Field = "settings",
                };
            }

            _values[name] = value.Trim();
        }
    }

    /// <summary>Every setting's value, by name.</summary>
    public IReadOnlyDictionary<string, string> Values => _values;

    public string Text(string name) => _values[name];

    public int Whole(string name, int least, int most) =>
        int.TryParse(_values[name], CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
            ? value
            : throw Invalid(name, $"Give a whole number from {least} to {most}.");

    public double Real(string name, double least, double most) =>
        double.TryParse(_values[name], NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && value >= least
        && value <= most
            ? value
            : throw Invalid(name, $"Give a number from {least} to {most}.");

    public string Choice(string name, params IReadOnlyList<string> choices) =>
        choices.FirstOrDefault(choice => choice.Equals(_values[name], StringComparison.OrdinalIgnoreCase))
        ?? throw Invalid(name, Suggestion.For(_values[name], choices));

    /// <summary>Whether the method is left to choose the value.</summary>
    public bool IsAuto(string name) => _values[name].Equals("auto", StringComparison.OrdinalIgnoreCase);

    public bool Flag(string name) => Choice(name, "true", "false") == "true";

    /// <summary>
    /// The refusal of a setting's value. It stops the whole request, where bad data stops one series.
    /// </summary>
    public ForecastingException Invalid(string name, string advice) =>
        new(Codes.InvalidSetting, $"The setting {name}={_values[name]} does not suit {_method.Name}. {advice}")
        {
            Field = "settings",
        };
}
