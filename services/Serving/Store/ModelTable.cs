using Forecasting.Hosting.Contracts;
using Forecasting.Series.Problems;
using Forecasting.Storage;
using Forecasting.V1;
using Google.Protobuf;

namespace Forecasting.Serving.Store;

/// <summary>The SQL for model versions and promotions. The serving version of a task is that of its latest promotion.</summary>
internal static class ModelTable
{
    public static int Serving(Session session, long series, ForecastTask task) =>
        (int)(
            session.Number(
                "SELECT version FROM promotions WHERE series = $1 AND task = $2 ORDER BY id DESC LIMIT 1",
                series,
                (int)task
            ) ?? 0
        );

    public static int Newest(Session session, long series) =>
        (int)(session.Number("SELECT MAX(version) FROM models WHERE series = $1", series) ?? 0);

    /// <exception cref="ForecastingException">There is no such version.</exception>
    public static Model Get(Session session, SeriesRow series, int version) =>
        Model.Parser.ParseFrom(
            session.First(
                "SELECT body FROM models WHERE series = $1 AND version = $2",
                row => row.Bytes(0),
                series.Key,
                version
            ) ?? throw NotFound(series, version)
        );

    /// <exception cref="ForecastingException">There is no such version.</exception>
    public static ModelVersion Summary(Session session, SeriesRow series, int version) =>
        Summaries(
                session,
                series.Key,
                "SELECT summary FROM models WHERE series = $1 AND version = $2",
                series.Key,
                version
            )
            .FirstOrDefault()
        ?? throw NotFound(series, version);

    public static ModelVersion? OfRequest(Session session, long series, string requestId) =>
        Summaries(session, series, "SELECT summary FROM models WHERE request_id = $1", requestId).FirstOrDefault();

    public static List<ModelVersion> List(Session session, long series, Page page) =>
        Summaries(
            session,
            series,
            "SELECT summary FROM models WHERE series = $1 AND version < $2 ORDER BY version DESC LIMIT $3",
            series,
            page.After ?? long.MaxValue,
            page.Fetch
        );

    public static void Add(Session session, long series, string requestId, ModelVersion summary, Model model) =>
        session.Execute(
            "INSERT INTO models VALUES ($1, $2, $3, $4, $5)",
            series,
            summary.Version,
            requestId.Length > 0 ? requestId : null,
            summary.ToByteArray(),
            model.ToByteArray()
        );

    public static void Promote(Session session, long series, PromotionRecord record) =>
        session.Execute(
            "INSERT INTO promotions (series, task, version, body) VALUES ($1, $2, $3, $4)",
            series,
            (int)record.Task,
            record.Version,
            record.ToByteArray()
        );

    /// <summary>Promotions before a place in their table, newest first.</summary>
    public static List<(long Key, PromotionRecord Record)> Promotions(
        Session session,
        long series,
        long before = long.MaxValue,
        int limit = int.MaxValue
    ) =>
        session.List(
            "SELECT id, body FROM promotions WHERE series = $1 AND id < $2 ORDER BY id DESC LIMIT $3",
            row => (row.GetInt64(0), PromotionRecord.Parser.ParseFrom(row.Bytes(1))),
            series,
            before,
            limit
        );

    private static List<ModelVersion> Summaries(
        Session session,
        long series,
        string sql,
        params ReadOnlySpan<object?> values
    )
    {
        var versions = session.List(sql, row => ModelVersion.Parser.ParseFrom(row.Bytes(0)), values);
        foreach (var task in versions.GroupBy(version => version.Model.Task))
        {
            var serving = Serving(session, series, task.Key);
            task.FirstOrDefault(version => version.Version == serving)?.Serving = true;
        }

        return versions;
    }

    private static ForecastingException NotFound(SeriesRow series, int version) =>
        new(
            Codes.ModelNotFound,
            $"The series '{series.Description.Id}' has no {(version == 0 ? "serving model. Train and promote one" : $"model version {version}. ListModels gives those that it has")}.",
            Fault.NotFound
        );
}
