using System.Text.Json;
using System.Text.Json.Nodes;
using Forecasting.Series.Problems;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Forecasting.Hosting.Json;

/// <summary>Finds the field that keeps some JSON from being a message, and says what it should have been.</summary>
internal static class JsonFields
{
    public static ForecastingException Invalid(string message, string? field = null) =>
        new(Codes.InvalidJson, message) { Field = field };

    /// <exception cref="ForecastingException">The JSON is not such a message.</exception>
    public static void Check(MessageDescriptor type, JsonElement json, string path = "")
    {
        if (json.ValueKind != JsonValueKind.Object)
        {
            throw Invalid("The body is not an object. Put its fields in { }.");
        }

        if (Parses(type, json.GetRawText()))
        {
            return;
        }

        foreach (var property in json.EnumerateObject())
        {
            var place = path.Length == 0 ? property.Name : $"{path}.{property.Name}";
            var field = Find(type, property.Name)
                ?? throw Invalid(
                    $"{place} is not a field. {Suggestion.For(property.Name, type.Fields.InDeclarationOrder().Select(field => field.JsonName))}",
                    place
                );
            if (!Takes(field, property.Value.GetRawText()))
            {
                throw Explain(field, property.Value, place);
            }
        }

        throw Invalid(
            $"{(path.Length == 0 ? "The body" : path)} has fields that exclude each other. Send one of them.",
            path.Length == 0 ? null : path
        );
    }

    /// <summary>Checks a parameter of a query or a path, such as <c>horizon.hours=2</c>.</summary>
    public static void CheckParameter(MessageDescriptor type, string name, string value)
    {
        var (field, json) = (default(FieldDescriptor), new JsonObject());
        var (parts, parent) = (name.Split('.'), json);
        foreach (var (index, part) in parts.Index())
        {
            field =
                field is null ? Find(type, part)
                : field.FieldType == FieldType.Message ? Find(field.MessageType, part)
                : null;
            if (field is not null && index < parts.Length - 1)
            {
                parent = (JsonObject)(parent[part] = new JsonObject());
                continue;
            }

            // Protobuf's JSON takes every value as a string, but for these.
            var leaf =
                field?.FieldType == FieldType.Bool && bool.TryParse(value, out var flag)
                    ? JsonValue.Create(flag)
                    : (JsonNode)JsonValue.Create(value);
            parent[part] = field?.IsRepeated == true ? new JsonArray(leaf) : leaf;
            break;
        }

        Check(type, JsonSerializer.SerializeToElement(json));
    }

    private static FieldDescriptor? Find(MessageDescriptor type, string name) =>
        type.Fields.InDeclarationOrder().FirstOrDefault(field => field.JsonName == name || field.Name == name);

    private static ForecastingException Explain(FieldDescriptor field, JsonElement value, string place)
    {
        if (field is { IsRepeated: true, IsMap: false })
        {
            if (value.ValueKind != JsonValueKind.Array)
            {
                return Invalid($"{place} is not a list. Put its items in [ ].", place);
            }

            (var index, value) = value
                .EnumerateArray()
                .Index()
                .First(item => !Takes(field, $"[{item.Item.GetRawText()}]"));
            place = $"{place}[{index}]";
        }

        var wanted = field.FieldType switch
        {
            FieldType.Message when field.IsMap => "an object whose values are strings",
            FieldType.Message when field.MessageType.Name == "Timestamp" => "a time such as 2025-07-01T14:00:00Z",
            FieldType.Message when field.MessageType.Name == "Duration" => "seconds, such as 3600s",
            FieldType.Message =>
                $"an object with {string.Join(", ", field.MessageType.Fields.InDeclarationOrder().Select(part => part.JsonName))}",
            FieldType.Enum => $"one of {string.Join(", ", field.EnumType.Values.Select(choice => choice.Name))}",
            FieldType.Bool => "true or false",
            FieldType.String => "a string",
            FieldType.Bytes => "a string in base64",
            FieldType.Double => "a number",
            _ => "a whole number within the range of its type",
        };
        if (
            field is { FieldType: FieldType.Message, IsMap: false, MessageType.File.Package: not "google.protobuf" }
            && value.ValueKind == JsonValueKind.Object
        )
        {
            Check(field.MessageType, value, place);
        }

        return Invalid($"{place} cannot be read. Send {wanted}.", place);
    }

    private static bool Takes(FieldDescriptor field, string value) =>
        Parses(field.ContainingType, $"{{\"{field.JsonName}\":{value}}}");

    private static bool Parses(MessageDescriptor type, string json)
    {
        try
        {
            JsonParser.Default.Parse(json, type);
            return true;
        }
        catch (Exception failure)
            when (failure is IOException or InvalidOperationException or FormatException or ArgumentException)
        {
            return false;
        }
    }
}
