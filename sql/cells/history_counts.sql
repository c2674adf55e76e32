{#- The counts of histories at their finest: the stored ones, and those of a large dataset's groups.
    For --last-months they are those of each woman's own window.
-#}
{%- set by = stored_keys.without("year") | list %}
{%- if options.last_months %}
{%- set counts %}(with {{ tabulate(episodes_with_totals(ref("episodes")), by, weighted=true) }}){% endset %}
select * from {{ only_wanted(known_births(counts)) }}
{%- else %}
select * from {{ stored("history_counts") }}
{%- if "groups" in kinds %}
{%- set first, last = first_year_asked, last_year_asked %}
{%- set episodes %}(
    select episodes.* exclude (dataset), memberships.* exclude (member)
    from fertdb_store.member_episodes as episodes
    inner join {{ memberships() }} as memberships using (member)
    where end_date > {{ first }} * 10000 and start_date < ({{ last }} + 1) * 10000
){% endset %}
{%- set events %}(select * from {{ member_counts() }} inner join {{ memberships() }} using (member) where detailed){% endset %}
{%- set counts %}(with {{ tabulate(episodes, by, "weighted_groups" in kinds, events=events) }}){% endset %}
union all by name
select * from {{ known_births(counts) }}
where year between {{ first }} and {{ last }}
{%- endif %}
{%- endif %}
