using Microsoft.Extensions.Configuration;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Tests.Settings;

public class ServiceSettingsTests
{
    [Theory]
    [InlineData("Mqtt:Hots=x", "Mqtt:Hots is unknown. Did you mean 'Host'?")]
    [InlineData("Mqtt:Tls:Ca=x", "Mqtt:Tls:Ca is unknown. Remove it, or use one of Alpn, CaFile,")]
    [InlineData("Mqtt=x", "Mqtt must be an object")]
    [InlineData("Mqtt:Port=http", "Mqtt:Port is 'http', but must be a whole number from 1 to 65535")]
    [InlineData("Mqtt:Qos=2", "Mqtt:Qos is '2'")]
    [InlineData("Mqtt:Host:0=x", "Mqtt:Host must be a single value")]
    [InlineData("Mqtt:Host=mqtt://me:secret@broker", "Mqtt:Host must be a bare host name")]
    [InlineData("Mqtt:SessionExpirySeconds=NaN", "must be a number from 1")]
    [InlineData("Mqtt:Protocol=4", "must be one of auto, 5, 3.1.1")]
    [InlineData("Mqtt:ClientId=a+b", "Mqtt:ClientId is used in a topic")]
    [InlineData("Mqtt:Password=secret", "Mqtt:Username is missing")]
    [InlineData("Mqtt:Username=me Mqtt:PasswordFile=absent", "Mqtt:PasswordFile cannot be used")]
    [InlineData("Mqtt:Host=h Mqtt:Username=me Mqtt:PasswordFile=absent", "Mqtt:PasswordFile cannot be used")]
    [InlineData("Mqtt:Username=me Mqtt:Password=secret Mqtt:PasswordFile=x", "both set")]
    [InlineData("Mqtt:Host=h Mqtt:Tls:CaFile=absent", "Mqtt:Tls:CaFile names")]
    [InlineData("Mqtt:Host=h Mqtt:Tls=maybe", "must be true, false or an object")]
    [InlineData("Mqtt:Host=h Mqtt:Protocol=3.1.1 Mqtt:Password=secret", "Mqtt:Username is missing")]
    [InlineData("Mqtt:Host=h Mqtt:Tls:Alpn=mqtt Mqtt:WebSocketPath=mqtt", "Mqtt:Tls:Alpn cannot be used with WebSocketPath")]
    [InlineData("Mqtt:SingleConnection=true Mqtt:StatusTopic=s", "Mqtt:StatusTopic cannot be used with SingleConnection")]
    [InlineData("Mqtt:Group=g", "Mqtt:Group needs an outside broker")]
    [InlineData("Mqtt:Tls=true", "Mqtt:Tls needs an outside broker")]
    [InlineData("Mqtt:Embedded:Address=0.0.0.0", "needs credentials")]
    [InlineData("Mqtt:Embedded:Address=0.0.0.0 Mqtt:Username=me", "Mqtt:Password is missing")]
    [InlineData("Sensors:pipe:Model= Sensors:pipe:Modle=x", "Sensors:pipe:Modle is unknown. Did you mean 'Model'?")]
    [InlineData("Sensors:pipe:Estimates=", "Sensors:pipe:Estimates is missing")]
    public void A_wrong_setting_is_named(string overrides, string expected)
    {
        string message = Assert.Throws<InvalidInputException>(() => Read(overrides)).Message;

        Assert.Contains(expected, message);
        Assert.DoesNotContain("secret", message);
    }

    [Theory]
    [InlineData("Mqtt:Embedded:AllowAnonymous=true")]
    [InlineData("Mqtt:Username=me Mqtt:Password=secret")]
    public void The_embedded_broker_may_leave_loopback_with_credentials_or_a_waiver(string overrides)
    {
        MqttSettings mqtt = Read($"Mqtt:Embedded:Address=0.0.0.0 {overrides}").Mqtt;

        Assert.Equal(("0.0.0.0", "127.0.0.1"), ($"{mqtt.EmbeddedAddress}", mqtt.Host));
    }

    [Fact]
    public void The_default_client_id_is_stable_for_a_file_and_differs_between_files()
    {
        string id = Read("Mqtt:Qos=0", "/etc/a.json").Mqtt.ClientId;

        Assert.Matches("^softsensor-[0-9a-f]{12}$", id);
        Assert.Equal(id, Read("Mqtt:Qos=1", "/etc/a.json").Mqtt.ClientId);
        Assert.NotEqual(id, Read("Mqtt:Qos=1", "/etc/b.json").Mqtt.ClientId);
    }

    [Fact]
    public void An_empty_Tls_object_is_not_taken_for_no_TLS()
    {
        using var json = new MemoryStream("""{ "Host": "broker", "Tls": {} }"""u8.ToArray());
        var mqtt = new SettingsReader(new ConfigurationBuilder().AddJsonStream(json).Build(), Path.GetTempPath());

        Assert.Contains("Tls is empty", Assert.Throws<InvalidInputException>(() => MqttSettings.Read(mqtt, null, "id")).Message);
    }

    [Fact]
    public void A_password_file_is_read_without_its_line_ending_and_afresh_each_time()
    {
        using var folder = new TempFolder();
        MqttSettings mqtt = Read($"Mqtt:Username=me Mqtt:PasswordFile={folder.Write("password", "first one\r\n")}").Mqtt;
        Assert.Equal("first one", mqtt.Password());

        folder.Write("password", "second");

        Assert.Equal("second", mqtt.Password());
    }

    private static ServiceSettings Read(string overrides, string origin = "")
    {
        string[] arguments =
            ["Sensors:pipe:Model=m.json", "Sensors:pipe:Readings=in", "Sensors:pipe:Estimates=out", .. overrides.Split(' ')];
        return ServiceSettings.Read(
            new SettingsReader(new ConfigurationBuilder().AddCommandLine(arguments).Build(), Path.GetTempPath()), origin);
    }

    [Fact]
    public void Settings_for_cloud_brokers_are_read()
    {
        MqttSettings mqtt = Read("Mqtt:Host=h Mqtt:Password=token Mqtt:Tls:Alpn=mqtt Mqtt:MaxPublishRate=80 Mqtt:AckTimeoutSeconds=3").Mqtt;

        Assert.Equal(("token", "mqtt", 80, 3), (mqtt.Password(), mqtt.Tls.Alpn, mqtt.MaxPublishRate, mqtt.AckTimeout.TotalSeconds));
    }
}
