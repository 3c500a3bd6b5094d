using System.ComponentModel;
using System.Diagnostics;

namespace Forecasting.Benchmarks;

/// <summary>Runs other people's forecasters on one thread, for comparison within one run.</summary>
internal static class Peers
{
    /// <summary>
    /// Runs the Python that <c>PEERS_PYTHON</c> names. Returns its output, or says "skipped" and returns null.
    /// </summary>
    public static Task<string?> Python(params string[] arguments) =>
        Environment.GetEnvironmentVariable("PEERS_PYTHON") is { Length: > 0 } python
            ? Run(python, arguments)
            : Task.FromResult(
                Skipped("set PEERS_PYTHON to a Python that has statsforecast, scikit-learn and LightGBM")
            );

    /// <summary>Runs <c>Rscript</c>. Returns its output, or says "skipped" and returns null.</summary>
    public static Task<string?> R(params string[] arguments) => Run("Rscript", arguments);

    /// <summary>The processor time that this process spends on a piece of work, on all its threads.</summary>
    public static TimeSpan CpuTime(Action work)
    {
        var before = Environment.CpuUsage.TotalTime;
        work();
        return Environment.CpuUsage.TotalTime - before;
    }

    private static async Task<string?> Run(string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["OMP_NUM_THREADS"] = start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        try
        {
            using var process = Process.Start(start)!;
            var output = process.StandardOutput.ReadToEndAsync();
            var errors = process.StandardError.ReadToEndAsync();
            await process.WaitForExitAsync();
            return process.ExitCode == 0
                ? await output
                : Skipped($"{program} failed: {(await errors).Trim().Split('\n')[^1]}");
        }
        catch (Win32Exception)
        {
            return Skipped($"{program} is not installed");
        }
    }

    private static string? Skipped(string reason)
    {
        Console.WriteLine($"skipped: {reason}\n");
        return null;
    }
}
