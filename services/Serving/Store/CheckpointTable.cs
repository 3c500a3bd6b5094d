using Forecasting.Storage;

namespace Forecasting.Serving.Store;

/// <summary>The SQL for saved Forecaster states. They only save time: without one, the state is rebuilt from readings.</summary>
internal static class CheckpointTable
{
    /// <summary>The one before the newest is kept too, for corrections of the last day.</summary>
    private const long KeptSeconds = 36 * 3600;

    /// <summary>The newest state that has seen nothing after <paramref name="latestEnd"/>.</summary>
    public static byte[]? Newest(Session session, long series, long latestEnd) =>
        session.First(
            "SELECT state FROM checkpoints WHERE series = $1 AND end_time <= $2 ORDER BY end_time DESC LIMIT 1",
            row => row.Bytes(0),
            series,
            latestEnd
        );

    public static void Write(Session session, long series, long end, byte[] state)
    {
        session.Execute(
            "DELETE FROM checkpoints WHERE series = $1 AND (end_time < $2 OR end_time = $3)",
            series,
            end - KeptSeconds,
            end
        );
        session.Execute("INSERT INTO checkpoints VALUES ($1, $2, $3)", series, end, state);
    }

    /// <summary>Deletes the states that have seen anything after a time.</summary>
    public static void Forget(Session session, long series, long after) =>
        session.Execute("DELETE FROM checkpoints WHERE series = $1 AND end_time > $2", series, after);
}
