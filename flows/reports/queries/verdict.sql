-- A product's verdict: its advice, told apart by what it costs to follow.
create temporary macro verdict(advice, expected_profit, warning_codes) as
case
    when list_contains(warning_codes, 'discontinued') then 'discontinued'
    when list_contains(warning_codes, 'out_of_season') then 'out_of_season'
    when advice <> 'curtail' or expected_profit is null then advice
    when expected_profit <= 0 then 'loses_money'
    else 'under_target'
end
