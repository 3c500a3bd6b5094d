// Uploads a CSV, trains on it, and watches its forecasts. Arguments: ADDRESS FILE
import { readFile } from "node:fs/promises";
import { timestampDate } from "@bufbuild/protobuf/wkt";
import { createClient } from "@connectrpc/connect";
import { createGrpcTransport, Http2SessionManager } from "@connectrpc/connect-node";
import { DiagnosticsService } from "./gen/forecasting/v1/diagnostics_pb.js";
import { ServingService } from "./gen/forecasting/v1/serving_pb.js";
import { OperationState, Promotion, TrainerService } from "./gen/forecasting/v1/trainer_pb.js";

const seriesId = "typescript";
const [baseUrl, path] = process.argv.slice(2);
const sessionManager = new Http2SessionManager(baseUrl);
const transport = createGrpcTransport({ baseUrl, sessionManager });
const serving = createClient(ServingService, transport);
const trainer = createClient(TrainerService, transport);

async function* parts() {
  const read = await createClient(DiagnosticsService, transport).read({
    options: { timeZone: "America/Toronto", calendar: { holidayCodes: ["CA-ON"] }, deferScreening: true },
    files: [{ name: path, content: await readFile(path) }],
  });
  for (const part of read.parts) {
    part.series!.id = seriesId;
    yield { part };
  }
}

await serving.uploadSeries(parts());

let { operation } = await trainer.train({ seriesIds: [seriesId], plan: { promotion: Promotion.ALWAYS } });
for await (const update of trainer.watchOperation({ operationId: operation!.id })) {
  operation = update.operation;
}
if (operation?.state !== OperationState.SUCCEEDED) {
  throw new Error(`Training failed: ${operation?.error?.message}`);
}

let seen = 0;
for await (const { forecast } of serving.watchForecasts({ seriesIds: [seriesId] })) {
  if (!forecast) continue; // A heartbeat.
  const { startTime, load } = forecast.hours[0];
  console.log(`${forecast.method} forecasts ${load.toFixed(0)} for ${timestampDate(startTime!).toISOString()}`);

  // Stands in for a meter. Each reading brings the next forecast.
  await serving.appendReadings({ seriesId, readings: [{ startTime, load }] });
  if (++seen === 3) break;
}
sessionManager.abort();
