using Forecasting.Series;
using Microsoft.Extensions.Configuration;

namespace Forecasting.Hosting;

/// <summary>Reads settings, and words their faults.</summary>
public static class Settings
{
    /// <summary>The <c>FORECAST_</c> variables, overridden by <c>--Name=value</c> arguments.</summary>
    public static IConfiguration Load(string[] arguments) =>
        new ConfigurationBuilder().AddEnvironmentVariables("FORECAST_").AddCommandLine(arguments).Build();

    /// <summary>Binds a section over the type's defaults. A key that a named section does not have is refused.</summary>
    /// <exception cref="ForecastingException">A value has the wrong form, or a key is unknown.</exception>
    public static T Read<T>(this IConfiguration configuration, string? section = null)
        where T : new()
    {
        try
        {
            return (section is null ? configuration : configuration.GetSection(section)).Get<T>(binder => binder.ErrorOnUnknownConfiguration = section is not null) ?? new();
        }
        catch (InvalidOperationException failure)
        {
            var names = string.Join(", ", typeof(T).GetProperties().Where(property => property.CanWrite).Select(property => property.Name));
            throw Invalid($"A FORECAST_{(section is null ? "" : $"{section}__")} setting cannot be used. {failure.Message} The settings there are {names}.");
        }
    }

    public static ForecastingException Invalid(string message) => new("INVALID_CONFIGURATION", message);
}
