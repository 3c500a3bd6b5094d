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
                ?? throw Invalid($"{place} is not a field. {Suggestion.For(property.Name, JsonNames(type))}", place);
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
        Check(type, JsonSerializer.SerializeToElement(AsJson(type, name.Split('.'), value)));
    }

    /// <summary>
    /// A parameter as the object that a body would hold. A name that is no field is kept, for the check to find.
    /// </summary>
    private static JsonObject AsJson(MessageDescriptor? type, string[] path, string value)
    {
        var field = type is null ? null : Find(type, path[0]);
        if (field is not null && path.Length > 1)
        {
            var inner = field.FieldType == FieldType.Message ? field.MessageType : null;
            return new() { [path[0]] = AsJson(inner, path[1..], value) };
        }

        // Protobuf's JSON takes every value as a string, but for true and false.
        JsonNode leaf = JsonValue.Create(value);
        if (field?.FieldType == FieldType.Bool && bool.TryParse(value, out var flag))
        {
            leaf = JsonValue.Create(flag);
        }

        return new() { [path[0]] = field?.IsRepeated == true ? new JsonArray(leaf) : leaf };
    }

    private static string NamesOf(MessageDescriptor type) => string.Join(", ", JsonNames(type));

    private static IEnumerable<string> JsonNames(MessageDescriptor type) =>
        type.Fields.InDeclarationOrder().Select(field => field.JsonName);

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

            var (index, item) = value
                .EnumerateArray()
                .Index()
                .First(each => !Takes(field, $"[{each.Item.GetRawText()}]"));
            value = item;
            place = $"{place}[{index}]";
        }

        var wanted = field.FieldType switch
        {
            FieldType.Message when field.IsMap => "an object whose values are strings",
            FieldType.Message when field.MessageType.Name == "Timestamp" => "a time such as 2025-07-01T14:00:00Z",
            FieldType.Message when field.MessageType.Name == "Duration" => "seconds, such as 3600s",
            FieldType.Message when field.MessageType.Name == "FieldMask" => "names with commas, such as unit,timeZone",
            FieldType.Message => $"an object with {NamesOf(field.MessageType)}",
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
