using System.CommandLine;
using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.Cli.Running;
using Forecasting.Client;
using Forecasting.V1;
using Google.Protobuf.WellKnownTypes;

namespace Forecasting.Cli.Server;

/// <summary><c>forecast schedules</c>: when a server retrains.</summary>
internal static class ScheduleCommands
{
    public static Command All() =>
        CliCommand.Group(
            "schedules",
            "List, set and delete a server's retraining schedules.",
            "schedules set north --every 7d --on-drift 1.5",
            new ServerCommand("list", "List the schedules.", "schedules list", _ =>
                async (run, client) =>
                    Listing(
                        await ServerCommand.AllAsync(
                            token =>
                                client.Trainer.ListSchedulesAsync(
                                    new() { PageSize = 1_000, PageToken = token },
                                    cancellationToken: run.Cancellation
                                ),
                            page => (page.Schedules.AsEnumerable(), page.NextPageToken)
                        )
                    )
            ),
            new ServerCommand(
                "set",
                "Retrain an hourly series at intervals, on drift, or both.",
                "schedules set north --every 7d --on-drift 1.5",
                Set
            ),
            new ServerCommand("delete", "End a series' retraining.", "schedules delete north", command =>
            {
                var id = command.SeriesId();
                return async (run, client) =>
                    new(
                        new(
                            ["deleted"],
                            [
                                [run.Value(id)],
                            ]
                        ),
                        await client.Trainer.DeleteScheduleAsync(
                            new() { SeriesId = run.Value(id) },
                            cancellationToken: run.Cancellation
                        )
                    );
            })
        );

    private static Answer Listing(IReadOnlyList<Schedule> schedules)
    {
        var rows = schedules.Select(
            object?[] (schedule) =>
                [
                    schedule.SeriesId,
                    schedule.Method?.Name,
                    schedule.Interval?.ToTimeSpan().TotalDays,
                    schedule.DriftRatio > 0 ? schedule.DriftRatio : null,
                    ServerCommand.Utc(schedule.LastRunTime),
                ]
        );
        return new(
            new(["series", "method", "every_days", "drift_ratio", "last_run"], rows),
            new ListSchedulesResponse { Schedules = { schedules } }
        );
    }

    private static Func<Invocation, ForecastingClient, Task<Answer>> Set(ServerCommand command)
    {
        var (id, methods) = (
            command.SeriesId(),
            new MethodOptions(command, several: false, usesWeather: false, usesSeed: false)
        );
        var every = command.Flag<string>("--every", "7d", "Retrain this often.");
        var drift = command.Flag<string>(
            "--on-drift",
            "RATIO",
            "Also retrain when the last week's error is this many times the usual."
        );
        return async (run, client) =>
        {
            var schedule = new Schedule
            {
                SeriesId = run.Value(id),
                Method = (await methods.ChooseAsync(run, client, ForecastTask.Hourly))[0],
                Interval = run.Value(every) is { } length ? TimeFlags.Length(every.Name, length).ToDuration() : null,
                DriftRatio = MethodOptions.Number(drift.Name, run.Value(drift) ?? "0"),
            };
            return Listing([
                (
                    await client.Trainer.SetScheduleAsync(
                        new() { Schedule = schedule },
                        cancellationToken: run.Cancellation
                    )
                ).Schedule,
            ]);
        };
    }
}
