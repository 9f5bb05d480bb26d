/* The public structs of 0.1.0, with their fields in order. */
FIELDS(tctl_loco, AT(id), AT(decoder), AT(length_um), AT(pickup_um), AT(speed),
    AT(speed_from_above), AT(rise_us), AT(fall_us))
FIELDS(tctl_roster, AT(locos), AT(count))
FIELDS(tctl_node, AT(name), AT(kind), AT(reverse), AT(out), AT(sensor), AT(turnout))
FIELDS(tctl_edge, AT(from), AT(to), AT(length_um))
FIELDS(tctl_turnout, AT(number), AT(address), AT(branch), AT(fouling_um), AT(no_trailing))
FIELDS(tctl_turnout_setting, AT(turnout), AT(setting))
FIELDS(tctl_forbidden_pair, AT(first), AT(second))
FIELDS(tctl_place, AT(edge), AT(offset_um))
FIELDS(tctl_edge_rules, AT(block), AT(signal), AT(crossing), AT(no_entry), AT(no_stop),
    AT(speed_limit))
FIELDS(tctl_block, AT(name), AT(first_edge), AT(edge_count), AT(station), AT(group), AT(middle),
    AT(length_um))
FIELDS(tctl_signal, AT(name), AT(place), AT(address), AT(yellow_address))
FIELDS(tctl_station, AT(name), AT(platforms), AT(platform_count))
FIELDS(tctl_group, AT(name), AT(capacity), AT(one_direction))
FIELDS(tctl_lamp, AT(block), AT(address))
FIELDS(tctl_layout, AT(name), AT(nodes), AT(edges), AT(turnouts), AT(forbidden), AT(loop),
    AT(node_count), AT(edge_count), AT(turnout_count), AT(forbidden_count), AT(loop_count),
    AT(sensor_count), AT(protocol), AT(sensor_reach_um), AT(rules), AT(blocks), AT(signals),
    AT(stations), AT(groups), AT(lamps), AT(block_count), AT(signal_count), AT(station_count),
    AT(group_count), AT(lamp_count), AT(crossing_count), AT(no_reversing), AT(end_magnets),
    AT(no_latching))
FIELDS(tctl_stretch, AT(edge), AT(from_um), AT(to_um))
FIELDS(tctl_wire_event, AT(kind), AT(id), AT(value), AT(earliest_us), AT(latest_us))
FIELDS(tctl_wire_counts, AT(spoilt_dumps), AT(stray_bytes), AT(retries), AT(outages),
    AT(unread_events))
FIELDS(tctl_config, AT(layout), AT(protocol), AT(max_trains), AT(guarded_turnouts), AT(roam_key),
    AT(whole_routes), AT(link_slack_us))
FIELDS(tctl_train_spec, AT(id), AT(loco), AT(length_um), AT(at), AT(known))
FIELDS(tctl_refusal, AT(train), AT(distance_um))
FIELDS(tctl_output, AT(bytes), AT(count), AT(deadline_us))
FIELDS(tctl_goal, AT(place), AT(named_node), AT(named_offset_um), AT(kind), AT(area))
FIELDS(tctl_orders, AT(stops), AT(stop_count), AT(via), AT(top_step), AT(dwell_us), AT(repeat))
FIELDS(tctl_event, AT(kind), AT(time_us), AT(train), AT(other), AT(node), AT(journey), AT(goal),
    AT(status), AT(wake), AT(token), AT(earliest_us), AT(latest_us), AT(predicted), AT(error_us),
    AT(error_um), AT(cal), AT(percent))
FIELDS(tctl_route_request, AT(from), AT(to), AT(either_facing), AT(may_reverse),
    AT(reverse_penalty_um), AT(ahead_um), AT(behind_um), AT(clearance_um), AT(closed), AT(least_um),
    AT(most_um))
FIELDS(tctl_route_step, AT(stretch), AT(reverses), AT(stands))
FIELDS(tctl_route, AT(steps), AT(step_count), AT(reversals), AT(length_um))
FIELDS(tctl_train_view, AT(id), AT(loco), AT(activity), AT(health), AT(located), AT(is_protected),
    AT(done), AT(backwards), AT(lights), AT(step), AT(speed), AT(place), AT(rearmost), AT(foremost),
    AT(ahead_um), AT(behind_um), AT(last_sensor), AT(next_sensor), AT(next_sensor_us),
    AT(last_error_us), AT(last_error_um), AT(has_goal), AT(goal), AT(waits_for), AT(blocker),
    AT(cal_percent), AT(calibrated))
FIELDS(tctl_text, AT(chars), AT(size), AT(length))
FIELDS(tctl_vocabulary, AT(layout), AT(controller), AT(trains), AT(train_count), AT(roster),
    AT(settings_may_differ), AT(settings))
FIELDS(tctl_command, AT(verb), AT(all_trains), AT(train_count), AT(trains), AT(place_count),
    AT(places), AT(via), AT(step), AT(function), AT(on), AT(repeat), AT(dwell_us), AT(distance_um),
    AT(turnout), AT(topic))
FIELDS(tctl_parse_error, AT(column), AT(length), AT(message))
FIELDS(tctl_console, AT(controller), AT(roster), AT(router))
FIELDS(tctl_span, AT(from_um), AT(to_um), AT(section), AT(piece))
FIELDS(tctl_sections, AT(layout), AT(spans), AT(first_span), AT(parts), AT(first_part), AT(count),
    AT(first_crossing), AT(first_group), AT(first_plain))
FIELDS(tctl_throws, AT(moves), AT(count))
FIELDS(tctl_attribution, AT(train), AT(repeats), AT(astray), AT(missed), AT(predicted),
    AT(error_us), AT(error_um))
FIELDS(tctl_location, AT(place), AT(rearmost), AT(foremost), AT(speed), AT(next_sensor),
    AT(next_sensor_us))
FIELDS(tctl_motion, AT(speed), AT(target), AT(step))
FIELDS(tctl_travel, AT(distance_um), AT(time_us))
FIELDS(sim_config, AT(layout), AT(world), AT(protocol), AT(seed), AT(max_trains))
FIELDS(sim_train_spec, AT(id), AT(loco), AT(place), AT(length_um))
FIELDS(sim_overlap, AT(train), AT(by_um))
FIELDS(sim_incident, AT(kind), AT(time_us), AT(trains), AT(turnout), AT(place))
FIELDS(sim_misuse, AT(kind), AT(time_us), AT(number))
FIELDS(sim_train_view, AT(id), AT(step), AT(lights), AT(backwards), AT(stalled), AT(wrecked),
    AT(functions), AT(speed), AT(pickup), AT(front), AT(rear), AT(length_um), AT(loco_length_um),
    AT(travelled_um))
FIELDS(sim_distance, AT(past_um), AT(same_way))
