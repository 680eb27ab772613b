
namespace GrassFusion.Shared.Text;

/// <summary>The members that follow a result's id, in a file and in a message alike.</summary>
internal static class JsonAnswer
{
    public static void AppendSuspects(this ByteBuffer json, in Placement placement, IReadOnlyList<string> features)
    {
        json.Append(",\"suspects\":["u8);
        for (int rank = 0; rank < placement.Suspects.Count; rank++)
        {
            json.Append(rank == 0 ? "\""u8 : ",\""u8);
            json.Append(System.Text.Json.JsonEncodedText.Encode(features[placement.Suspects[rank]]).EncodedUtf8Bytes);
            json.Append((byte)'"');
        }

        json.Append((byte)']');
    }

    public static void AppendAnswer(this ByteBuffer json, in Placement placement, long version, int? revision)
    {
        json.Append(",\"cluster\":"u8);
        json.AppendWhole(placement.HasCluster ? placement.Cluster : null, JsonText.Null);
        json.Append(",\"status\":\""u8);
        json.Append(ResultFields.StatusName(placement.Status));
        json.Append("\",\"confidence\":"u8);
        json.AppendRounded(placement.Confidence, ResultFields.ScoreDecimals, JsonText.Null);
        json.Append(",\"outlier_score\":"u8);
        json.AppendRounded(placement.OutlierScore, ResultFields.ScoreDecimals, JsonText.Null);
        json.Append(",\"model_version\":"u8);
        json.AppendWhole(version == RecordBatch.NoModel ? null : version, JsonText.Null);
        if (revision is not null)
        {
            json.Append(",\"revision\":"u8);
            json.AppendWhole(revision);
        }
    }
}
