using System.CommandLine;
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
    [InlineData("Answer with `costs`.", "Answer with `costs`.")]
    public void A_field_becomes_its_flag(string message, string shown) => Assert.Equal(shown, FlagWording.Of(message));

    [Fact]
    public void Every_flag_that_stands_for_a_field_exists() =>
        Assert.Empty(FlagWording.Flags.Values.Except(FlagsOf(CommandLine.Root())));

    private static IEnumerable<string> FlagsOf(Command command) =>
        command.Options.Select(flag => flag.Name).Concat(command.Subcommands.SelectMany(FlagsOf));
}
