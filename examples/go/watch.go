// Uploads a CSV, trains on it, and watches its forecasts. Arguments: ADDRESS FILE
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	pb "forecasting/v1"
	"google.golang.org/grpc"
)

const seriesID = "go"

func main() {
	server := must(grpc.Dial(os.Args[1], grpc.WithInsecure()))
	defer server.Close()
	ctx := context.Background()
	upload(ctx, server, os.Args[2])
	train(ctx, pb.NewTrainerServiceClient(server))
	watch(ctx, pb.NewServingServiceClient(server))
}

func upload(ctx context.Context, server *grpc.ClientConn, path string) {
	read := must(pb.NewDiagnosticsServiceClient(server).Read(ctx, &pb.ReadRequest{
		Options: &pb.ReadOptions{TimeZone: "America/Toronto", Calendar: &pb.Calendar{HolidayCodes: []string{"CA-ON"}}, DeferScreening: true},
		Files:   []*pb.FileChunk{{Name: path, Content: must(os.ReadFile(path))}},
	}))
	stream := must(pb.NewServingServiceClient(server).UploadSeries(ctx))
	for _, part := range read.Parts {
		part.Series.Id = seriesID
		if stream.Send(&pb.UploadSeriesRequest{Part: part}) != nil {
			break // Closing the stream gives the reason.
		}
	}
	must(stream.CloseAndRecv())
}

func train(ctx context.Context, trainer pb.TrainerServiceClient) {
	plan := &pb.TrainingPlan{Promotion: pb.Promotion_PROMOTION_ALWAYS}
	operation := must(trainer.Train(ctx, &pb.TrainRequest{SeriesIds: []string{seriesID}, Plan: plan})).Operation
	updates := must(trainer.WatchOperation(ctx, &pb.WatchOperationRequest{OperationId: operation.Id}))
	for update, err := updates.Recv(); err != io.EOF; update, err = updates.Recv() {
		operation = must(update, err).Operation
	}
	if operation.State != pb.OperationState_OPERATION_STATE_SUCCEEDED {
		log.Fatal("Training failed: ", operation.Error.GetMessage())
	}
}

func watch(ctx context.Context, serving pb.ServingServiceClient) {
	updates := must(serving.WatchForecasts(ctx, &pb.WatchForecastsRequest{SeriesIds: []string{seriesID}}))
	for seen := 0; seen < 3; {
		forecast := must(updates.Recv()).Forecast
		if forecast == nil {
			continue // A heartbeat.
		}
		seen++
		hour := forecast.Hours[0]
		fmt.Printf("%s forecasts %.0f for %s\n", forecast.Method, hour.Load, hour.StartTime.AsTime().Format(time.RFC3339))

		// Stands in for a meter. Each reading brings the next forecast.
		reading := &pb.Reading{StartTime: hour.StartTime, Load: &hour.Load}
		must(serving.AppendReadings(ctx, &pb.AppendReadingsRequest{SeriesId: seriesID, Readings: []*pb.Reading{reading}}))
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
