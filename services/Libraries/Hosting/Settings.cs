using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Reflection;
using Forecasting.Series.Problems;
using Microsoft.Extensions.Configuration;

namespace Forecasting.Hosting;

/// <summary>Reads settings, and words their faults. No message here quotes a value, which could be a secret.</summary>
/// <remarks>A number must lie in its property's <see cref="RangeAttribute"/>, or else be at least 1.</remarks>
public static class Settings
{
    /// <summary>The names beside a host's own: every service's sections, since services often share an environment, and the command line's two.</summary>
    private static readonly string[] s_others =
    [
        "Limits",
        "Logging",
        "Peers",
        "Serving",
        "Store",
        "Temporal",
        "Trainer",
        "Server",
        "Token",
    ];

    /// <summary>The <c>FORECAST_</c> variables, overridden by <c>--Name=value</c> arguments.</summary>
    public static IConfiguration Load(string[] arguments) =>
        new ConfigurationBuilder().AddEnvironmentVariables("FORECAST_").AddCommandLine(arguments).Build();

    /// <summary>Binds a section, or else the top level, over the type's defaults.</summary>
    /// <exception cref="ForecastingException">A value cannot be used, or the section has an unknown name in it.</exception>
    public static T Read<T>(this IConfiguration configuration, string? section = null)
        where T : new()
    {
        var source = section is null ? configuration : configuration.GetSection(section);
        Check(source, typeof(T), null);
        return source.Get<T>() ?? new();
    }

    public static ForecastingException Invalid(string message) => new(Codes.InvalidConfiguration, message);

    /// <summary>The top-level variables that nothing reads. Other programs may have set them, so they stop nothing.</summary>
    /// <exception cref="ForecastingException">A whole section is unknown.</exception>
    internal static List<string> Strays(IConfiguration configuration)
    {
        var known = PropertiesOf(typeof(HostSettings)).Keys.Concat(s_others).ToList();
        return
        [
            .. configuration
                .GetChildren()
                .Where(setting => !known.Contains(setting.Key, StringComparer.OrdinalIgnoreCase))
                .Select(setting => setting.GetChildren().Any() ? throw Unknown(setting, known) : NameOf(setting)),
        ];
    }

    internal static string NameOf(IConfigurationSection setting) =>
        $"FORECAST_{setting.Path.Replace(":", "__", StringComparison.Ordinal)}";

    private static Dictionary<string, PropertyInfo> PropertiesOf(Type type) =>
        type.GetProperties(BindingFlags.Instance | BindingFlags.Public)
            .Where(property => property.CanWrite)
            .ToDictionary(property => property.Name, StringComparer.OrdinalIgnoreCase);

    private static ForecastingException Unknown(IConfigurationSection setting, IEnumerable<string> known) =>
        Invalid($"{NameOf(setting)} is not a setting. {Suggestion.For(setting.Key, known)}");

    private static void Check(IConfiguration source, Type type, RangeAttribute? range)
    {
        var setting = source as IConfigurationSection;
        if (type.IsValueType || type == typeof(string) || type == typeof(Uri))
        {
            var isUnset =
                setting is { Value: "" } && (!type.IsValueType || Nullable.GetUnderlyingType(type) is not null);
            if (
                !isUnset
                && Wanted(
                    source.GetChildren().Any() ? null : setting!.Value,
                    Nullable.GetUnderlyingType(type) ?? type,
                    range
                )
                    is { } wanted
            )
            {
                throw Invalid($"{NameOf(setting!)} cannot be used. Give {wanted}.");
            }

            return;
        }

        var properties = PropertiesOf(type);
        if (setting is { Value.Length: > 0 })
        {
            throw Invalid(
                $"{NameOf(setting)} has parts, and no value of its own. Set {NameOf(setting)}__{(type.IsArray ? "0" : properties.Keys.First())} and so on."
            );
        }

        foreach (var part in source.GetChildren())
        {
            if (type.IsArray)
            {
                Check(part, type.GetElementType()!, null);
            }
            else if (properties.TryGetValue(part.Key, out var property))
            {
                Check(part, property.PropertyType, property.GetCustomAttribute<RangeAttribute>());
            }
            else if (setting is not null)
            {
                throw Unknown(part, properties.Keys);
            }
        }
    }

    /// <summary>What a value should have been, or null when it is.</summary>
    private static string? Wanted(string? text, Type type, RangeAttribute? range)
    {
        var value = Parse(text, type);
        if (type == typeof(int) || type == typeof(long) || type == typeof(double))
        {
            var (low, high) = range is null ? (1, long.MaxValue) : (Number(range.Minimum), Number(range.Maximum));
            return value is not null && Number(value) >= low && Number(value) <= high
                ? null
                : $"a {(type == typeof(double) ? "" : "whole ")}number from {low}{(high < int.MaxValue ? $" to {high:N0}" : " up")}";
        }

        return type == typeof(Uri)
            ? value is Uri { IsAbsoluteUri: true, Scheme: "http" or "https" }
                ? null
                : "an address that starts with http:// or https://"
            : type.IsEnum
                ? value is not null && Enum.IsDefined(type, value)
                    ? null
                    : $"one of {string.Join(", ", Enum.GetNames(type)).ToLowerInvariant()}"
                : value is not null
                    ? null
                    : type == typeof(bool)
                        ? "true or false"
                        : type == typeof(DateTimeOffset)
                            ? "a time such as 2030-01-31T00:00Z"
                            : "one value, with no parts";

        static double Number(object number) => Convert.ToDouble(number, CultureInfo.InvariantCulture);
    }

    private static object? Parse(string? text, Type type)
    {
        try
        {
            return text is null ? null : TypeDescriptor.GetConverter(type).ConvertFromInvariantString(text);
        }
        catch (Exception failure) when (failure is FormatException or ArgumentException or OverflowException)
        {
            return null;
        }
    }
}
