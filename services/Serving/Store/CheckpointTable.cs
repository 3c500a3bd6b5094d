using Forecasting.Storage;
using NodaTime;

namespace Forecasting.Serving.Store;

/// <summary>A forecaster's saved state, which has observed the hours up to <paramref name="End"/>.</summary>
internal sealed record Checkpoint(Instant End, byte[] State);

/// <summary>The SQL for checkpoints. They only save time: without one, the state is rebuilt from readings.</summary>
internal static class CheckpointTable
{
    /// <summary>The one before the newest is kept too, for corrections of the last day.</summary>
    private static readonly Duration s_kept = Duration.FromHours(36);

    /// <summary>The newest state that has seen nothing after <paramref name="latestEnd"/>.</summary>
    public static byte[]? Newest(Session session, SeriesRow series, Instant latestEnd) =>
        session.First(
            "SELECT state FROM checkpoints WHERE series = $1 AND end_time <= $2 ORDER BY end_time DESC LIMIT 1",
            row => row.Bytes(0),
            series.RowId,
            latestEnd.ToSql()
        );

    public static void Write(Session session, SeriesRow series, Checkpoint checkpoint)
    {
        var end = checkpoint.End.ToSql();
        var keptFrom = (checkpoint.End - s_kept).ToSql();
        session.Execute(
            "DELETE FROM checkpoints WHERE series = $1 AND (end_time < $2 OR end_time = $3)",
            series.RowId,
            keptFrom,
            end
        );
        session.Execute("INSERT INTO checkpoints VALUES ($1, $2, $3)", series.RowId, end, checkpoint.State);
    }

    /// <summary>Deletes the states that have seen anything after a time.</summary>
    public static void DeleteAfter(Session session, SeriesRow series, Instant time) =>
        session.Execute("DELETE FROM checkpoints WHERE series = $1 AND end_time > $2", series.RowId, time.ToSql());
}
