using System.Text;
using System.Text.Json;
using Forecasting.Hosting.Errors;
using Forecasting.Series.Problems;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Forecasting.Hosting.Json;

/// <summary>
/// Checks a JSON request before it is transcoded, which would drop a mistyped name in silence, and not say where a bad
/// value is.
/// </summary>
internal sealed class JsonRequests(RequestDelegate next)
{
    public Task InvokeAsync(HttpContext http)
    {
        var endpoint = http.GetEndpoint();
        if (endpoint is null && !RichErrors.IsGrpc(http))
        {
            var message = $"There is no {http.Request.Method} {http.Request.Path}. /openapi/v1.json lists the routes.";
            throw new ForecastingException(Codes.RouteNotFound, message, Fault.NotFound);
        }

        return endpoint?.Metadata.GetMetadata<GrpcJsonTranscodingMetadata>() is { } rpc
            ? CheckAsync(http, rpc)
            : next(http);
    }

    private static async Task<string> ReadBodyAsync(HttpRequest request)
    {
        try
        {
            using var reader = new StreamReader(request.Body, leaveOpen: true);
            return await reader.ReadToEndAsync(request.HttpContext.RequestAborted);
        }
        catch (BadHttpRequestException failure)
        {
            throw JsonFields.Invalid(
                $"The body cannot be read: {failure.Message} Send large data in several requests."
            );
        }
    }

    private static JsonDocument Parse(string body)
    {
        try
        {
            return JsonDocument.Parse(body);
        }
        catch (JsonException failure)
        {
            throw JsonFields.Invalid(
                $"The body stops being JSON at line {failure.LineNumber + 1}, "
                    + $"byte {failure.BytePositionInLine + 1}. /openapi/v1.json describes what to send."
            );
        }
    }

    private async Task CheckAsync(HttpContext http, GrpcJsonTranscodingMetadata rpc)
    {
        var request = http.Request;
        var type = rpc.MethodDescriptor.InputType;
        var hasBody = rpc.HttpRule.Body.Length > 0;
        foreach (var (name, values) in request.Query)
        {
            if (hasBody)
            {
                throw JsonFields.Invalid($"This route takes no query. Put {name} in the body.", name);
            }

            foreach (var value in values)
            {
                JsonFields.CheckParameter(type, name, value ?? "");
            }
        }

        // Routing decodes all but an escaped slash, which a series' id may hold.
        var hasSlash = http
            .Features.GetRequiredFeature<IHttpRequestFeature>()
            .RawTarget.Split('?')[0]
            .Contains("%2F", StringComparison.OrdinalIgnoreCase);
        foreach (var (name, value) in request.RouteValues.ToList())
        {
            request.RouteValues[name] = hasSlash
                ? $"{value}".Replace("%2F", "/", StringComparison.OrdinalIgnoreCase)
                : value;
            if (type.FindFieldByName(name) is not null)
            {
                JsonFields.CheckParameter(type, name, $"{value}");
            }
        }

        if (hasBody)
        {
            var body = await ReadBodyAsync(request);
            if (body.Length > 0 && !request.HasJsonContentType())
            {
                throw JsonFields.Invalid(
                    "The body is not marked as JSON. Send the header 'Content-Type: application/json'."
                );
            }

            body = body.Length > 0 ? body : "{}";
            using (var json = Parse(body))
            {
                JsonFields.Check(type, json.RootElement);
            }

            request.Body = new MemoryStream(Encoding.UTF8.GetBytes(body));
            request.ContentType = "application/json";
        }

        await next(http);
    }
}
