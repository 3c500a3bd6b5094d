using Forecasting.Testing;

namespace Forecasting.EndToEnd.Tests.Intake;

public sealed class HolidayScriptTests
{
    private static readonly string s_script = Repository.File("tools/holidays/generate.py");

    [Fact]
    public async Task The_script_that_writes_the_holiday_table_is_clean_under_ruff_and_mypy()
    {
        var ruff = Programs.Require("ruff");
        var mypy = Programs.Require("mypy");
        var settings = Path.Combine(Path.GetDirectoryName(s_script)!, "pyproject.toml");
        using var cache = new ScratchFolder();

        Assert.Contains("All checks passed", await Programs.RunAsync(ruff, ["check", "--no-cache", s_script]));
        Assert.Contains(
            "already formatted",
            await Programs.RunAsync(ruff, ["format", "--check", "--no-cache", s_script])
        );
        Assert.Contains(
            "Success",
            await Programs.RunAsync(mypy, ["--config-file", settings, "--cache-dir", cache.Path, s_script])
        );
    }
}
