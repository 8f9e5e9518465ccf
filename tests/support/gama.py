"""Small gama-local documents."""


def document(body, network="", defaults=""):
    return (
        f'<gama-local xmlns="http://www.gnu.org/software/gama/gama-local"><network {network}>\n'
        f"<points-observations {defaults}>\n{body}\n</points-observations>\n</network></gama-local>\n"
    )


# Every element of the format, in axes and angles that are as unlike ours as can be.
EVERYTHING = document(
    """<point id="A" x="0" y="0" z="100" fix="xyz"/>
<point id="B" x="0" y="-300" z="110" adj="xyz"/>
<point id="C &amp; &lt;D&gt;" x="-400" y="0" z="100" adj="xyz"/>
<obs from="A" from_dh="1.5">
<direction to="B" val="0.0004"/>
<direction to="C &amp; &lt;D&gt;" val="270-00-02"/>
<distance to="B" val="300.002"/>
<s-distance to="B" val="300.168" to_dh="1.5"/>
<z-angle to="B" val="97.8790" to_dh="1.5"/>
<cov-mat dim="5" band="2">100 5 4  9 2 0  9 3 0  9 -4  100</cov-mat>
</obs>
<obs>
<azimuth from="A" to="B" val="0.0007"/>
<angle from="B" bs="A" fs="C &amp; &lt;D&gt;" val="59.0338"/>
<distance from="B" to="C &amp; &lt;D&gt;" val="500.003"/>
</obs>
<height-differences>
<dh from="A" to="B" val="10.001" dist="0.3"/>
<dh from="B" to="C &amp; &lt;D&gt;" val="-9.998" stdev="2"/>
</height-differences>
<vectors>
<vec from="A" to="C &amp; &lt;D&gt;" dx="-400.003" dy="0.002" dz="0.004"/>
<cov-mat dim="3" band="2">16 4 -3  16 2  36</cov-mat>
</vectors>
<coordinates>
<point id="B" x="0.004" y="-300.005" z="110.003"/>
<cov-mat dim="3" band="1">25 -5  25 6  49</cov-mat>
</coordinates>""",
    network='axes-xy="ws" angles="right-handed"',
    defaults='distance-stdev="2 2" azimuth-stdev="15" angle-stdev="14"',
)
