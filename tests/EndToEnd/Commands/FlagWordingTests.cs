using System.CommandLine;
using System.Text.RegularExpressions;
using Forecasting.Cli;
using Forecasting.Cli.Output;

namespace Forecasting.EndToEnd.Tests.Commands;

public sealed class FlagWordingTests
{
    [Theory]
    [InlineData("Give `time_zone`.", "Give --timezone.")]
    [InlineData("Give `calendar.holiday_codes` a code.", "Give --holidays a code.")]
    [InlineData("Give `clock=-05:00`.", "Give --clock -05:00.")]
    [InlineData("Give `weather_stamps=STAMPS_END`.", "Give --weather-stamps end.")]
    [InlineData("Give `date_order=DATE_ORDER_DMY`.", "Give --date-order dmy.")]
    [InlineData("Give `columns={role: load, name: *}`.", "Give --column 'load=*'.")]
    [InlineData("Give `year={season_first_month: 11, season_last_month: 3}`.", "Give --season nov-mar.")]
    [InlineData("Answer with `costs`.", "Answer with `costs`.")]
    public void A_field_becomes_its_flag(string message, string shown) => Assert.Equal(shown, FlagWording.Of(message));

    [Fact]
    public void Every_flag_that_stands_for_a_field_exists() =>
        Assert.Empty(FlagWording.Flags.Values.Where(flag => flag[0] == '-').Except(FlagsOf(CommandLine.Root())));

    [Fact]
    public void Nothing_outside_the_command_line_names_a_flag()
    {
        var flags = FlagsOf(CommandLine.Root()).ToHashSet();
        var named =
            from path in Release.ServiceSources()
            where !path.Contains("services/Cli/", StringComparison.Ordinal)
            from word in Regex.Matches(File.ReadAllText(path), @"(?<![\w-])--[a-z][-a-z]*")
            where flags.Contains(word.Value)
            select $"{word.Value} in {path}";

        Assert.Empty(named);
    }

    [Fact]
    public void Every_field_that_the_reader_names_has_its_flag()
    {
        var untranslated =
            from path in Release.ServiceSources()
            where path.Contains("services/Diagnostics/", StringComparison.Ordinal)
            from mention in Regex.Matches(File.ReadAllText(path), "`([a-z_]+)[`=]")
            let field = mention.Groups[1].Value
            where field != "year" && !FlagWording.Flags.ContainsKey(field)
            select $"{field} in {path}";

        Assert.Empty(untranslated);
    }

    private static IEnumerable<string> FlagsOf(Command command) =>
        command.Options.Select(flag => flag.Name).Concat(command.Subcommands.SelectMany(FlagsOf));
}
