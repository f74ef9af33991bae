from pilelog.control.guarding.alarms import READINGS, Alarms


def states(alarms):
    return {alarm.code: alarm.state for alarm in alarms.shown()}


def test_a_warning_stays_until_both_gone_and_acknowledged():
    alarms = Alarms()
    assert alarms.begin("tilt") and not alarms.begin("tilt")
    assert states(alarms) == {"tilt": "unacknowledged"}
    assert alarms.end("tilt")
    assert states(alarms) == {"tilt": "returned"}
    assert alarms.acknowledge() == ["tilt"]
    assert states(alarms) == {}
    alarms.begin("tilt")
    alarms.acknowledge()
    assert states(alarms) == {"tilt": "acknowledged"}
    alarms.end("tilt")
    assert states(alarms) == {} and not alarms.stopped


def test_acknowledging_is_not_resetting():
    alarms = Alarms()
    alarms.begin("over_torque")
    assert alarms.sounding
    alarms.acknowledge()
    assert not alarms.reset() and not alarms.sounding
    alarms.end("over_torque")
    assert states(alarms) == {"over_torque": "latched"} and alarms.stopped
    assert alarms.reset()
    assert states(alarms) == {} and not alarms.stopped


def test_a_latched_stop_does_not_chatter_but_a_new_one_is_news():
    alarms = Alarms()
    alarms.begin("signal_lost")
    alarms.end("signal_lost")
    assert not alarms.begin("signal_lost") and not alarms.reset()
    alarms.end("signal_lost")
    alarms.reset()
    assert alarms.begin("signal_lost")


def test_a_stop_outlives_its_pile_and_comes_first():
    alarms = Alarms()
    alarms.begin("too_deep")
    alarms.begin("over_torque")
    assert list(states(alarms)) == ["over_torque", "too_deep"]
    alarms.leave_pile()
    assert list(states(alarms)) == ["over_torque"] and alarms.stopped


def test_an_alarm_stands_until_each_of_its_causes_has_gone():
    alarms = Alarms()
    assert alarms.begin("sensor_fault", cause=READINGS) and not alarms.begin("sensor_fault")
    alarms.end("sensor_fault")
    assert not alarms.reset()
    alarms.end("sensor_fault", READINGS)
    assert alarms.reset()


def test_a_stop_while_backing_out_is_news_with_its_own_reason():
    alarms = Alarms()
    alarms.begin("over_torque", "going in")
    alarms.acknowledge()
    alarms.back_out()
    assert alarms.stopped and not alarms.sounding
    assert alarms.begin("over_torque", "coming out") and alarms.sounding
    assert [alarm.detail for alarm in alarms.shown()] == ["coming out"]
