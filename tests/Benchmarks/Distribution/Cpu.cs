namespace Forecasting.Benchmarks.Distribution;

/// <summary>
/// Times work by the processor's seconds, which other programs on the machine disturb less than the clock's.
/// </summary>
internal static class Cpu
{
    public static (T Result, double Seconds) Time<T>(Func<T> work)
    {
        var before = Environment.CpuUsage.TotalTime;
        var result = work();
        return (result, (Environment.CpuUsage.TotalTime - before).TotalSeconds);
    }
}
