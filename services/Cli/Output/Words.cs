using System.Text.Json;

namespace Forecasting.Cli.Output;

/// <summary>The contracts' enumerations as the command line spells them.</summary>
internal static class Words
{
    /// <summary>Such as <c>series-update</c> for <c>SeriesUpdate</c>.</summary>
    public static string Of(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
